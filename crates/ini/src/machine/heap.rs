//! Values, and the collected heap that holds the larger ones by index.

use super::map::Map;
use std::borrow::Cow;
use std::rc::Rc;

/// Items in one string, list or map, and characters in one printed value.
pub const MAX_ITEMS: usize = 1 << 24;
const OBJECT_BYTES: u64 = 80;
pub const CHAR_BYTES: u64 = 4;
pub const ITEM_BYTES: u64 = 16;
pub const ENTRY_BYTES: u64 = 96;
const FIRST_COLLECTION_BYTES: u64 = 1 << 18;

/// The wide tag lets a value move as two words.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(u64)]
pub enum Value {
    #[default]
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    Char(char),
    Object(u32),
    Event(u64),
    /// The key that selects a field.
    Field(u32),
    /// A reference to one of the program's functions.
    Function(u32),
    /// One of the program's strings, as an operand that is only read. Nothing else ever holds one.
    Literal(u32),
    /// In a search, a value from the world.
    Unknown,
    /// A parameter passed by reference to a call's variable…
    Variable(u32, u32),
    /// …or to an [`Object::Element`].
    Element(u32),
}

impl Value {
    #[inline]
    pub fn number(self) -> Option<f64> {
        match self {
            Value::Int(n) => Some(n as f64),
            Value::Float(x) => Some(x),
            _ => None,
        }
    }

    #[inline]
    pub fn widened(self) -> Value {
        self.over(Value::Float(0.0))
    }

    /// This value as stored over `old`: an Int widens where a Float was.
    #[inline]
    pub fn over(self, old: Value) -> Value {
        match (self, old) {
            (Value::Int(n), Value::Float(_)) => Value::Float(n as f64),
            _ => self,
        }
    }
}

/// A tag of its own is quicker to test than one that is folded into a field.
#[derive(Clone, Default)]
#[repr(u32)]
pub enum Object {
    #[default]
    Free,
    Text(Vec<char>),
    /// A map whose keys are 0, 1, 2, …
    List(Vec<Value>),
    Map(Box<Map>),
    Record(u32, Vec<Value>),
    Range(i64, i64),
    Element([Value; 2]),
}

impl Object {
    pub fn children(&self) -> impl Iterator<Item = Value> {
        let (items, map): (&[Value], _) = match self {
            Object::List(items) | Object::Record(_, items) => (items, None),
            Object::Element(place) => (place, None),
            Object::Map(map) => (&[], Some(map)),
            _ => (&[], None),
        };
        items.iter().chain(map.into_iter().flat_map(|map| map.stored().flat_map(|(_, entry)| entry))).copied()
    }

    /// Visits each item, field or value of a map.
    pub fn update_items(&mut self, update: impl FnMut(&mut Value)) {
        match self {
            Object::List(items) | Object::Record(_, items) => items.iter_mut().for_each(update),
            Object::Map(map) => map.values_mut().for_each(update),
            _ => {}
        }
    }

    /// Whether its keys are 0 to n-1.
    pub fn is_list(&self) -> bool {
        match self {
            Object::Map(map) => map.is_list(),
            _ => matches!(self, Object::Text(_) | Object::List(_) | Object::Range(..)),
        }
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        match self {
            Object::Text(chars) => chars.len() as u64,
            Object::List(items) | Object::Record(_, items) => items.len() as u64,
            Object::Map(map) => map.len() as u64,
            Object::Range(low, high) if low <= high => high.abs_diff(*low).saturating_add(1),
            _ => 0,
        }
    }

    /// The key and value at a position.
    #[inline]
    pub fn entry(&self, index: u64) -> Option<[Value; 2]> {
        let key = Value::Int(index as i64);
        match self {
            _ if index >= self.len() => None,
            Object::Text(chars) => Some([key, Value::Char(chars[index as usize])]),
            Object::List(items) | Object::Record(_, items) => Some([key, items[index as usize]]),
            Object::Map(map) => map.entry(index as usize),
            Object::Range(low, _) => Some([key, Value::Int(low.wrapping_add_unsigned(index))]),
            _ => None,
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = [Value; 2]> {
        (0..).map_while(|index| self.entry(index))
    }

    #[inline]
    pub fn bytes(&self) -> u64 {
        let each = match self {
            Object::Text(_) => CHAR_BYTES,
            Object::Map(_) => ENTRY_BYTES,
            Object::Range(..) => 0,
            _ => ITEM_BYTES,
        };
        OBJECT_BYTES + each * self.len()
    }
}

#[derive(Clone, Default)]
pub struct Heap {
    pub objects: Vec<Object>,
    /// What each [`Value::Literal`] stands for.
    literals: Rc<[Object]>,
    free: Vec<u32>,
    /// An estimate that is the same on every platform. It counts garbage until the next collection.
    pub bytes: u64,
    collect_at: u64,
}

impl Heap {
    pub fn new(literals: &[String]) -> Self {
        Self { literals: literals.iter().map(|text| Object::Text(text.chars().collect())).collect(), ..Self::default() }
    }

    #[inline(always)]
    pub fn alloc(&mut self, object: Object) -> u32 {
        self.bytes += object.bytes();
        let Some(index) = self.free.pop() else {
            self.objects.push(object);
            return self.objects.len() as u32 - 1;
        };
        self.objects[index as usize] = object;
        index
    }

    /// Drops every object, so that the next is number 0.
    pub fn clear(&mut self) {
        self.objects.clear();
        self.free.clear();
        (self.bytes, self.collect_at) = (0, self.collect_at.max(FIRST_COLLECTION_BYTES));
    }

    pub fn add(&mut self, object: Object) -> Value {
        Value::Object(self.alloc(object))
    }

    pub fn add_text(&mut self, text: &str) -> Value {
        self.add(Object::Text(text.chars().collect()))
    }

    /// [`Object::Free`] for a scalar.
    #[inline]
    pub fn get(&self, value: Value) -> &Object {
        match value {
            Value::Object(index) => &self.objects[index as usize],
            Value::Literal(index) => &self.literals[index as usize],
            _ => &Object::Free,
        }
    }

    /// The place that a [`Value::Element`] refers to.
    #[inline]
    pub fn element(&self, element: u32) -> [Value; 2] {
        if let Object::Element(place) = self.objects[element as usize] { place } else { [Value::Null; 2] }
    }

    /// The characters of a string. A list of characters is one, however it was made.
    #[inline]
    pub fn chars(&self, value: Value) -> Option<Cow<'_, [char]>> {
        match self.get(value) {
            Object::Text(chars) => Some(chars.into()),
            list if list.is_list() && list.len() > 0 => {
                list.entries().map(|[_, item]| if let Value::Char(c) = item { Some(c) } else { None }).collect()
            }
            _ => None,
        }
    }

    /// Adds a string, a character or a whole number to a string. False for any other value.
    pub fn print_plainly(&self, chars: &mut Vec<char>, value: Value) -> bool {
        match (value, self.get(value)) {
            (_, Object::Text(own)) => chars.extend_from_slice(own),
            (Value::Char(c), _) => chars.push(c),
            (Value::Int(n), _) => chars.extend(itoa::Buffer::new().format(n).bytes().map(char::from)),
            _ => return false,
        }
        true
    }

    pub fn text(&self, value: Value) -> Option<String> {
        self.chars(value).map(|chars| chars.iter().collect())
    }

    #[inline]
    pub fn is_due(&self) -> bool {
        self.bytes > self.collect_at
    }

    /// Marks from `roots` and sweeps. `outside` is the size of the roots' own storage, and `limit` the most in all.
    pub fn collect(&mut self, mut roots: Vec<Value>, outside: u64, limit: u64) {
        let mut marked = vec![false; self.objects.len()];
        self.bytes = outside;
        while let Some(value) = roots.pop() {
            if let Value::Object(index) | Value::Element(index) = value
                && !std::mem::replace(&mut marked[index as usize], true)
            {
                let object = &self.objects[index as usize];
                self.bytes += object.bytes();
                let is_object = |child: &Value| matches!(child, Value::Object(_));
                match object {
                    // The commonest objects are marked without the cost of a general iterator.
                    Object::List(items) | Object::Record(_, items) => {
                        roots.extend(items.iter().copied().filter(is_object))
                    }
                    _ => roots.extend(object.children().filter(is_object)),
                }
            }
        }
        self.objects.truncate(marked.iter().rposition(|live| *live).map_or(0, |last| last + 1));
        self.free.clear();
        self.free.extend((0..self.objects.len() as u32).rev().filter(|index| !marked[*index as usize]));
        for index in &self.free {
            self.objects[*index as usize] = Object::Free;
        }
        let swept = self.free.len() as u64 * OBJECT_BYTES / 4;
        self.collect_at = (2 * self.bytes + swept).max(FIRST_COLLECTION_BYTES).min(limit.saturating_add(limit / 8));
    }
}
