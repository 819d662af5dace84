//! Each expression again, in the small form that direct evaluation reads.

use crate::syntax::library;
use crate::syntax::primitive::{Builtin, Mutable, Numeric, Primitive};
use crate::syntax::tree::{Expr, Id, Operator, Pattern, Shape, Tree};
use milieu_datalog::{Arith, Comparison, Constant};

/// A simple expression nests no deeper than this, so that a failed try at one costs little.
const MAX_SIMPLE_HEIGHT: u8 = 12;
/// Of a longer chain of arguments, the first ones count as part of the function.
const MAX_ARGUMENTS: usize = 8;

/// What a parameter or a `let` does with its value.
#[derive(Clone, Copy)]
pub enum Binds {
    Name,
    Nothing,
    /// See the tree for the pattern.
    Parts,
}

/// One application in a chain such as `f a b`.
#[derive(Clone, Copy)]
pub struct Link {
    pub application: Id,
    pub argument: Id,
}

#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Form {
    Variable(u32),
    Int(i64),
    Float(f64),
    Bool(bool),
    Unit,
    Arith(Arith, Id, Id),
    FloatArith(Arith, Id, Id),
    Compare(Comparison, Id, Id),
    Not(Id),
    /// `!r`, `a.(i)` and `r.x`.
    Read(Id),
    Item(Id, Id),
    Field(Id),
    /// `r := v`, and `a.(i) <- v` as a run of three [`Forms::links`], where the operands are simple.
    Assign(Id, Id),
    Store {
        head: Id,
        first: u32,
    },
    If(Id, Id, Id),
    /// The value, and the body.
    Let(Binds, Id, Id),
    /// A `let rec`, or the `let` of a function, with its body.
    Define(Id),
    Function(Binds, Id),
    /// A function by its name, and how many bindings lie between.
    Defined(Id, u32),
    /// The function, and a run of [`Forms::links`].
    Apply {
        head: Id,
        first: u32,
        count: u8,
    },
    Other,
}

#[derive(Clone, Copy)]
pub struct Formed {
    pub form: Form,
    /// Whether it calls nothing and changes nothing, and may well give a number or a truth.
    pub is_simple: bool,
}

#[derive(Clone, Default)]
pub struct Forms {
    pub all: Vec<Formed>,
    pub links: Vec<Link>,
}

fn binds(pattern: &Pattern) -> Binds {
    match pattern {
        Pattern::Name(_) => Binds::Name,
        Pattern::Typed(both) => binds(&both.0),
        _ if pattern.matches_anything() => Binds::Nothing,
        _ => Binds::Parts,
    }
}

impl Forms {
    pub fn of(tree: &Tree) -> Self {
        let mut forms = Self::default();
        // Of those that are simple. A part that comes later in the table than its whole counts as not.
        let mut heights = Vec::<Option<u8>>::new();
        for id in (0..tree.nodes.len() as u32).map(Id) {
            let form = forms.form(tree, id);
            let above = |parts: &[Id]| {
                parts.iter().try_fold(1, |most: u8, it| Some(most.max((*heights.get(it.0 as usize)?)? + 1)))
            };
            let height = match form {
                Form::Variable(_) | Form::Int(_) | Form::Float(_) | Form::Bool(_) => Some(0),
                Form::Not(a) | Form::Read(a) | Form::Field(a) => above(&[a]),
                Form::Arith(_, a, b) | Form::FloatArith(_, a, b) | Form::Compare(_, a, b) | Form::Item(a, b) => {
                    above(&[a, b])
                }
                Form::If(a, b, c) => above(&[a, b, c]),
                _ => None,
            }
            .filter(|height| *height <= MAX_SIMPLE_HEIGHT);
            heights.push(height);
            forms.all.push(Formed { form, is_simple: height.is_some() });
        }
        forms
    }

    fn form(&mut self, tree: &Tree, id: Id) -> Form {
        let builtin = |id: Id| match tree[id].expr {
            Expr::Primitive(Primitive::Library(index)) => Some(library::at(index).builtin),
            _ => None,
        };
        match tree[id].expr {
            Expr::Unit => Form::Unit,
            Expr::Bool(truth) => Form::Bool(truth),
            Expr::Constant(Constant::Int(n)) => Form::Int(n),
            Expr::Constant(Constant::Float(x)) => Form::Float(x),
            Expr::Variable(distance) => Form::Variable(distance),
            Expr::Defined { function, distance } if matches!(tree[function].expr, Expr::Function { .. }) => {
                Form::Defined(function, distance)
            }
            Expr::Binary(Operator::Arith(op), a, b) => Form::Arith(op, a, b),
            Expr::Binary(Operator::Float(op), a, b) => Form::FloatArith(op, a, b),
            Expr::Binary(Operator::Compare(op), a, b) => Form::Compare(op, a, b),
            Expr::Binary(Operator::Library(index), a, b)
                if library::at(index).builtin == Builtin::Cell(Mutable::Get) =>
            {
                Form::Item(a, b)
            }
            Expr::Binary(Operator::Library(index), cell, value)
                if library::at(index).builtin == Builtin::Cell(Mutable::Write)
                    && self.is_simple(cell)
                    && self.is_simple(value) =>
            {
                Form::Assign(cell, value)
            }
            Expr::Binary(Operator::Apply, function, argument) => match builtin(function) {
                Some(Builtin::Number(Numeric::Not)) => Form::Not(argument),
                Some(Builtin::Cell(Mutable::Read)) => Form::Read(argument),
                _ => match self.chain(tree, id) {
                    Form::Apply { head, first, count: 3 }
                        if builtin(head) == Some(Builtin::Cell(Mutable::Set))
                            && self.links[first as usize..].iter().all(|link| self.is_simple(link.argument)) =>
                    {
                        Form::Store { head, first }
                    }
                    chain => chain,
                },
            },
            Expr::Build(Shape::Field(_), ref items) => Form::Field(items[0]),
            Expr::If { condition, then, otherwise } => Form::If(condition, then, otherwise),
            Expr::Let { pattern: Pattern::Function(_), body, .. } | Expr::LetRec { body, .. } => Form::Define(body),
            Expr::Let { ref pattern, value, body } => Form::Let(binds(pattern), value, body),
            Expr::Function { ref param, body } => Form::Function(binds(param), body),
            _ => Form::Other,
        }
    }

    fn is_simple(&self, id: Id) -> bool {
        self.all.get(id.0 as usize).is_some_and(|it| it.is_simple)
    }

    fn chain(&mut self, tree: &Tree, mut head: Id) -> Form {
        let first = self.links.len();
        while let Expr::Binary(Operator::Apply, function, argument) = tree[head].expr
            && self.links.len() - first < MAX_ARGUMENTS
            && (self.links.len() == first
                || !matches!(self.all.get(head.0 as usize), Some(Formed { form: Form::Read(_), .. })))
        {
            self.links.push(Link { application: head, argument });
            head = function;
        }
        self.links[first..].reverse();
        Form::Apply { head, first: first as u32, count: (self.links.len() - first) as u8 }
    }
}
