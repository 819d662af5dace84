//! The names that a program may use without defining them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Builtin(Builtin),
    /// An index into the scene's actuators.
    Actuator(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Print,
    ToString,
    Sleep,
    Not,
    Negate,
    Abs,
    Min,
    Max,
    Float,
    Truncate,
    First,
    Second,
    Head,
    Tail,
    IsEmpty,
    Length,
    Reverse,
    Nth,
    Member,
    Append,
    Map,
    Filter,
    Iter,
    Fold,
}

/// Each name, with what it means and how many curried arguments it takes.
pub const BUILTINS: [(&str, Builtin, usize); 28] = [
    ("print", Builtin::Print, 1),
    ("to_string", Builtin::ToString, 1),
    ("sleep", Builtin::Sleep, 1),
    ("not", Builtin::Not, 1),
    ("-", Builtin::Negate, 1),
    ("abs", Builtin::Abs, 1),
    ("min", Builtin::Min, 2),
    ("max", Builtin::Max, 2),
    ("float", Builtin::Float, 1),
    ("truncate", Builtin::Truncate, 1),
    ("fst", Builtin::First, 1),
    ("snd", Builtin::Second, 1),
    ("head", Builtin::Head, 1),
    ("hd", Builtin::Head, 1),
    ("tail", Builtin::Tail, 1),
    ("tl", Builtin::Tail, 1),
    ("is_empty", Builtin::IsEmpty, 1),
    ("length", Builtin::Length, 1),
    ("rev", Builtin::Reverse, 1),
    ("reverse", Builtin::Reverse, 1),
    ("nth", Builtin::Nth, 2),
    ("mem", Builtin::Member, 2),
    ("append", Builtin::Append, 2),
    ("map", Builtin::Map, 2),
    ("filter", Builtin::Filter, 2),
    ("iter", Builtin::Iter, 2),
    ("fold", Builtin::Fold, 3),
    ("fold_left", Builtin::Fold, 3),
];

impl Builtin {
    pub fn named(name: &str) -> Option<Builtin> {
        BUILTINS.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    pub fn name(self) -> &'static str {
        BUILTINS.iter().find(|entry| entry.1 == self).map_or("", |entry| entry.0)
    }

    pub fn arity(self) -> usize {
        BUILTINS.iter().find(|entry| entry.1 == self).map_or(1, |entry| entry.2)
    }
}
