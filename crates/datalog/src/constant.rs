//! Constants, their order and their arithmetic.

use std::hash::{Hash, Hasher};
use std::{cmp::Ordering, fmt, rc::Rc};

/// Numbers come first, by value, so `1` and `1.0` are one constant; then atoms; then strings.
#[derive(Clone, Debug)]
pub enum Constant {
    Int(i64),
    /// Always finite.
    Float(f64),
    Atom(Rc<str>),
    Text(Rc<str>),
    /// Text from outside the program. It is shown and sorted as a string, or else as an atom, and it
    /// [matches](Constant::matches) both the string and the atom of its spelling.
    Sensed {
        text: Rc<str>,
        is_string: bool,
    },
}

impl Constant {
    /// The spelling of anything but a number.
    #[inline]
    pub fn text(&self) -> Option<&Rc<str>> {
        match self {
            Constant::Atom(text) | Constant::Text(text) | Constant::Sensed { text, .. } => Some(text),
            Constant::Int(_) | Constant::Float(_) => None,
        }
    }

    pub fn number(&self) -> Option<f64> {
        match *self {
            Constant::Int(n) => Some(n as f64),
            Constant::Float(x) => Some(x),
            _ => None,
        }
    }

    pub fn is_string(&self) -> bool {
        matches!(self, Constant::Text(_) | Constant::Sensed { is_string: true, .. })
    }

    #[inline]
    pub fn is_sensed(&self) -> bool {
        matches!(self, Constant::Sensed { .. })
    }

    /// Equality as a program sees it. It is not transitive, so sets and maps use `==`.
    #[inline]
    pub fn matches(&self, other: &Constant) -> bool {
        match (self, other) {
            (Constant::Int(a), Constant::Int(b)) => a == b,
            (Constant::Atom(a), Constant::Atom(b)) => Rc::ptr_eq(a, b) || a == b,
            _ => self.compare(other).is_eq(),
        }
    }

    /// The order that a program's comparisons see.
    pub fn compare(&self, other: &Constant) -> Ordering {
        match self.text().zip(other.text()) {
            Some((a, b)) if self.is_sensed() || other.is_sensed() => a.cmp(b),
            _ => self.cmp(other),
        }
    }
}

/// Whether an atom can be written without quotes.
fn is_bare(atom: &str) -> bool {
    atom.starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase())
        && atom.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '\'')
}

fn write_quoted(f: &mut fmt::Formatter<'_>, text: &str, quote: char) -> fmt::Result {
    let escaped = text.replace('\\', "\\\\").replace(quote, &format!("\\{quote}")).replace('\n', "\\n");
    write!(f, "{quote}{escaped}{quote}")
}

impl Ord for Constant {
    fn cmp(&self, other: &Self) -> Ordering {
        use Constant::*;
        let floats = |x: f64, y: f64| x.partial_cmp(&y).unwrap_or(Ordering::Equal);
        // Rounding can make unequal numbers tie, so a tie is settled on whole numbers.
        let mixed = |n: i64, x: f64| floats(n as f64, x).then_with(|| i128::from(n).cmp(&(x as i128)));
        match (self, other) {
            (Int(a), Int(b)) => a.cmp(b),
            (Float(a), Float(b)) => floats(*a, *b),
            (Int(a), Float(b)) => mixed(*a, *b),
            (Float(a), Int(b)) => mixed(*b, *a).reverse(),
            _ => (self.is_string(), self.text()).cmp(&(other.is_string(), other.text())),
        }
    }
}

impl PartialOrd for Constant {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Constant {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Constant::Int(a), Constant::Int(b)) => a == b,
            (Constant::Atom(a), Constant::Atom(b)) if Rc::ptr_eq(a, b) => true,
            _ => self.cmp(other).is_eq(),
        }
    }
}

impl Eq for Constant {}

/// Equal numbers hash alike, whether they are integers or floats.
impl Hash for Constant {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Constant::Int(n) => state.write_u64(*n as u64),
            Constant::Float(x) if *x == (*x as i64) as f64 => state.write_u64(*x as i64 as u64),
            Constant::Float(x) => state.write_u64(x.to_bits()),
            Constant::Atom(text) | Constant::Text(text) | Constant::Sensed { text, .. } => text.hash(state),
        }
    }
}

/// Prints as source text.
impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Constant::Int(n) => write!(f, "{n}"),
            Constant::Float(x) => write!(f, "{x:?}"),
            Constant::Text(text) | Constant::Sensed { text, is_string: true } => write_quoted(f, text, '"'),
            Constant::Atom(name) | Constant::Sensed { text: name, .. } if is_bare(name) => f.write_str(name),
            Constant::Atom(name) | Constant::Sensed { text: name, .. } => write_quoted(f, name, '\''),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arith {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

impl Arith {
    pub fn symbol(self) -> &'static str {
        match self {
            Arith::Add => "+",
            Arith::Subtract => "-",
            Arith::Multiply => "*",
            Arith::Divide => "/",
            Arith::Modulo => "mod",
        }
    }

    /// Integers give an integer, and a float on either side gives a float. An `Err` is in plain words.
    pub fn apply(self, left: &Constant, right: &Constant) -> Result<Constant, String> {
        let number = |constant: &Constant| {
            constant.number().ok_or_else(|| format!("`{}` needs numbers, but got `{constant}`", self.symbol()))
        };
        let (x, y) = (number(left)?, number(right)?);
        if y == 0.0 && self.divides() {
            return Err("division by zero".into());
        }
        let result = match (left, right) {
            (Constant::Int(a), Constant::Int(b)) => self.on_integers(*a, *b).map(Constant::Int),
            _ => Some(self.on_floats(x, y)).filter(|x| x.is_finite()).map(Constant::Float),
        };
        result.ok_or_else(|| format!("overflow: {left} {} {right} is too large", self.symbol()))
    }

    pub fn divides(self) -> bool {
        matches!(self, Arith::Divide | Arith::Modulo)
    }

    /// `None` on overflow, or division by zero.
    #[inline(always)]
    pub fn on_integers(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Arith::Add => a.checked_add(b),
            Arith::Subtract => a.checked_sub(b),
            Arith::Multiply => a.checked_mul(b),
            Arith::Divide => a.checked_div(b),
            Arith::Modulo => (b != 0).then(|| a.wrapping_rem(b)),
        }
    }

    #[inline]
    pub fn on_floats(self, x: f64, y: f64) -> f64 {
        match self {
            Arith::Add => x + y,
            Arith::Subtract => x - y,
            Arith::Multiply => x * y,
            Arith::Divide => x / y,
            Arith::Modulo => x % y,
        }
    }
}
