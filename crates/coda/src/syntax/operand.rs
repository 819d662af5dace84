//! Parses what stands between operators: applications, variations, brackets and constructs led by a keyword.

use super::lexer::Kind;
use super::tree::{Case, Expr, Id, Operator, Shape, Update};
use super::{Parsed, Parser};
use crate::primitive::{Builtin, Primitive};
use milieu_base::Span;

impl Parser<'_> {
    pub(super) fn prefixed(&mut self) -> Parsed<Id> {
        let start = self.peek().span;
        if matches!(self.peek().text, "let" | "dlet") {
            return self.expression();
        }
        if self.at_keyword_atom() || !matches!(self.peek().text, "if" | "fun" | "try" | "for" | "-" | "not") {
            return self.application();
        }
        let expr = match self.advance().text {
            "if" => return self.conditional(start),
            "fun" if self.peek().text == "->" => return Err(self.expected("a name")),
            "fun" => return self.abstraction("->"),
            "try" => {
                let body = self.expression()?;
                self.expect("with")?;
                Expr::Try { body, fallback: self.expression()? }
            }
            "for" => {
                self.expect("<-")?;
                let case = self.case("do")?;
                self.expect("done")?;
                Expr::For(case)
            }
            "-" if self.peek().kind == Kind::Number => Expr::Constant(self.constant("-")?),
            sign => {
                let builtin = if sign == "-" { Builtin::Negate } else { Builtin::Not };
                let function = self.add(Expr::Primitive(Primitive::Builtin(builtin)), start);
                Expr::Binary(Operator::Apply, function, self.nested(Self::prefixed)?)
            }
        };
        Ok(self.add(expr, start))
    }

    fn application(&mut self) -> Parsed<Id> {
        let start = self.peek().span;
        let mut function = self.operand()?;
        while self.at_name()
            || matches!(self.peek().kind, Kind::Number | Kind::Text | Kind::Parameter)
            || matches!(self.peek().text, "(" | "[" | "#" | "true" | "false")
        {
            let argument = self.operand()?;
            function = self.add(Expr::Binary(Operator::Apply, function, argument), start);
        }
        Ok(function)
    }

    /// A keyword alone in brackets can only be a name, as in `tell(job(done))`.
    fn at_keyword_atom(&self) -> bool {
        self.peek().kind == Kind::Word
            && matches!(self.previous().text, "(" | ",")
            && matches!(self.ahead(1).text, ")" | ",")
    }

    fn operand(&mut self) -> Parsed<Id> {
        let first = self.peek();
        let expr = match (first.kind, first.text) {
            (Kind::Number | Kind::Text, _) => Expr::Constant(self.constant("")?),
            (Kind::Parameter, _) => Expr::Parameter { name: self.advance().text.into(), outer: None },
            (_, "true" | "false") => Expr::Bool(self.advance().text == "true"),
            _ if self.at_name() || self.at_keyword_atom() => Expr::Name(self.advance().text.into()),
            (_, "tell" | "retract") => {
                let update = if self.advance().text == "tell" { Update::Tell } else { Update::Retract };
                self.expect("(")?;
                let fact = self.expression()?;
                self.expect(")")?;
                Expr::Update(update, fact)
            }
            (_, "#") => self.nested(Self::dispatch)?,
            (_, "(") if self.at_variation() => self.variation()?,
            (_, "(") => {
                self.advance();
                match self.separated(")", Self::expression)?[..] {
                    [] => Expr::Unit,
                    [only] => return Ok(only),
                    ref parts => Expr::Build(Shape::Tuple, parts.to_vec()),
                }
            }
            (_, "[") => self.nested(Self::list)?,
            _ => return Err(self.expected("an expression")),
        };
        Ok(self.add(expr, first.span))
    }

    fn list(&mut self) -> Parsed<Expr> {
        self.advance();
        let mut items = Vec::new();
        while !self.eat("]") {
            items.push(self.operators()?);
            if !self.eat(";") && !self.eat(",") && self.peek().text != "]" {
                return Err(self.expected("`;`, `,` or `]`"));
            }
        }
        Ok(Expr::Build(Shape::List, items))
    }

    /// `#v(e)` or `#(v, e)`.
    fn dispatch(&mut self) -> Parsed<Expr> {
        self.advance();
        let first = self.operand()?;
        let (variation, argument) = match &self.tree[first].expr {
            Expr::Build(Shape::Tuple, parts) => match parts[..] {
                [variation, argument] => (variation, argument),
                _ => {
                    let (variation, rest) = (parts[0], parts[1..].to_vec());
                    let start: Span = self.tree[rest[0]].span;
                    (variation, self.add(Expr::Build(Shape::Tuple, rest), start))
                }
            },
            _ => (first, self.operand()?),
        };
        Ok(Expr::Binary(Operator::Dispatch, variation, argument))
    }

    /// Whether the bracket here holds a pattern and is followed by `{`.
    fn at_variation(&self) -> bool {
        let mut depth = 0;
        for (distance, lexeme) in self.lexemes[self.at..].iter().enumerate() {
            match lexeme.text {
                "(" => depth += 1,
                ")" if depth == 1 => return self.ahead(distance + 1).text == "{",
                ")" => depth -= 1,
                text if text == "," || lexeme.kind == Kind::Word => {}
                _ => break,
            }
        }
        false
    }

    fn variation(&mut self) -> Parsed<Expr> {
        let (param, mut cases) = (self.pattern()?, Vec::new());
        self.expect("{")?;
        while cases.is_empty() || !self.eat("}") {
            if !self.eat("<-") {
                return Err(self.expected(if cases.is_empty() { "`<-` and a goal" } else { "another case or `}`" }));
            }
            cases.push(self.case(".")?);
            self.eat(",");
        }
        Ok(Expr::Variation { param, cases })
    }

    fn case(&mut self, separator: &str) -> Parsed<Case> {
        let goal = self.program_goal()?;
        if !self.eat(separator) {
            return Err(self.expected(&format!("`{separator}` after the goal")));
        }
        Ok(Case { goal, body: self.expression()? })
    }
}
