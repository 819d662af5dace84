//! Describes sensors and actuators, and checks arguments against the description.

use milieu_base::{Actuator, Datum, Param, Sensor, Type};

pub fn param(name: &str, ty: Type) -> Param {
    Param { name: name.into(), ty, default: None }
}

pub fn optional(name: &str, ty: Type, default: Datum) -> Param {
    Param { default: Some(default), ..param(name, ty) }
}

pub fn floats() -> Type {
    Type::List(Box::new(Type::Float))
}

pub fn sensor(name: &str, doc: &str, params: Vec<Param>, outputs: Vec<Param>) -> Sensor {
    Sensor { name: name.into(), doc: doc.into(), params, outputs }
}

pub fn actuator(name: &str, doc: &str, params: Vec<Param>, result: Type) -> Actuator {
    Actuator { name: name.into(), doc: doc.into(), params, result }
}

pub fn gesture(name: &str, doc: &str, params: Vec<Param>) -> Actuator {
    actuator(name, doc, params, Type::Unit)
}

/// A sampled sensor's one parameter.
pub fn period(millis: i64) -> Vec<Param> {
    vec![optional("period", Type::Float, Datum::Int(millis))]
}

/// Arguments that are known to fit their parameters.
pub struct Args(Vec<Datum>);

impl Args {
    pub fn check(name: &str, params: &[Param], given: &[Datum]) -> Result<Args, String> {
        if given.len() > params.len() {
            return Err(format!("`{name}` takes {} values, not {}", params.len(), given.len()));
        }
        let argument = |(index, param): (usize, &Param)| match given.get(index).or(param.default.as_ref()) {
            Some(datum) if fits(datum, &param.ty) => Ok(datum.clone()),
            Some(datum) => Err(format!("`{}` of `{name}` must be {}, not `{datum}`", param.name, words(&param.ty))),
            None => Err(format!("`{name}` needs a value for `{}`", param.name)),
        };
        params.iter().enumerate().map(argument).collect::<Result<_, _>>().map(Args)
    }

    pub fn datum(&self, index: usize) -> &Datum {
        &self.0[index]
    }

    pub fn number(&self, index: usize) -> f64 {
        self.0[index].number().unwrap_or(0.0)
    }

    pub fn last_number(&self) -> Option<f64> {
        self.0.last()?.number()
    }

    pub fn flag(&self, index: usize) -> bool {
        self.0[index] == Datum::Bool(true)
    }

    pub fn text(&self, index: usize) -> &str {
        if let Datum::Text(text) = &self.0[index] { text } else { "" }
    }

    /// The first two numbers of a list.
    pub fn point(&self, index: usize) -> [f64; 2] {
        let Datum::List(items) = &self.0[index] else { return [0.0; 2] };
        [0, 1].map(|axis| items.get(axis).and_then(Datum::number).unwrap_or(0.0))
    }
}

fn fits(datum: &Datum, ty: &Type) -> bool {
    match (datum, ty) {
        (Datum::Float(x), Type::Float) => x.is_finite(),
        (Datum::List(items), Type::List(element)) => items.iter().all(|item| fits(item, element)),
        (_, Type::Any)
        | (Datum::Int(_), Type::Int | Type::Float)
        | (Datum::Bool(_), Type::Bool)
        | (Datum::Text(_), Type::Text) => true,
        _ => false,
    }
}

fn words(ty: &Type) -> &'static str {
    match ty {
        Type::Bool => "true or false",
        Type::Int => "a whole number",
        Type::Float => "a number",
        Type::Text => "text",
        Type::List(_) => "a list of numbers",
        Type::Unit | Type::Any => "a value",
    }
}
