//! Text to tree: the parser's cursor, and the top level of a file.

mod datalog;
mod expression;
pub mod lexer;
mod operand;
pub mod tree;

use lexer::{KEYWORDS, Kind, Lexeme};
use milieu_base::{Diagnostic, Fault, Span, limits::MAX_NESTING, parse::pasted_character};
use milieu_datalog::{Constant, Fact, Goal};
use tree::{Expr, Handler, Id, Name, Node, Pattern, Tree};

type Parsed<T> = Result<T, Fault>;

pub fn parse(source: &str) -> Parsed<Tree> {
    let mut parser = Parser::new(source);
    loop {
        match (parser.peek().text, parser.ahead(1)) {
            ("context", next) if next.text == "{" => parser.context()?,
            ("on", next) if next.kind == Kind::Word => parser.handler()?,
            _ => break,
        }
    }
    parser.tree.main = parser.expression()?;
    parser.finish()?;
    Ok(parser.tree)
}

/// A fact from a scenario, a scene or the user.
pub fn parse_fact(source: &str) -> Parsed<Fact> {
    let mut parser = Parser::new(source);
    let fact = parser.fact()?;
    parser.eat(".");
    parser.finish()?;
    Ok(fact)
}

/// A query typed by the user.
pub fn parse_goal(source: &str) -> Parsed<Goal> {
    let mut parser = Parser::new(source);
    parser.eat("<-");
    let goal = parser.goal(Goal::default())?;
    parser.eat(".");
    parser.finish()?;
    Ok(goal.written)
}

struct Parser<'a> {
    lexemes: Vec<Lexeme<'a>>,
    at: usize,
    depth: usize,
    tree: Tree,
}

impl<'a> Parser<'a> {
    fn new(source: &'a str) -> Self {
        let mut lexemes = lexer::lex(source);
        lexemes.retain(|lexeme| lexeme.kind != Kind::Comment);
        Parser { lexemes, at: 0, depth: 0, tree: Tree::default() }
    }

    fn handler(&mut self) -> Parsed<()> {
        self.advance();
        let name = self.advance();
        let params = if self.eat("(") { self.separated(")", Self::pattern)? } else { Vec::new() };
        self.expect("{")?;
        let body = if self.peek().text == "}" { self.add(Expr::Unit, name.span) } else { self.expression()? };
        self.expect("}")?;
        self.tree.handlers.push(Handler { event: name.text.into(), params, body, span: name.span });
        Ok(())
    }

    fn pattern(&mut self) -> Parsed<Pattern> {
        if self.eat("_") {
            return Ok(Pattern::Ignore);
        }
        if !self.eat("(") {
            return self.name().map(Pattern::Name);
        }
        let mut parts = self.nested(|parser| parser.separated(")", Self::pattern))?;
        Ok(if parts.len() > 1 { Pattern::Tuple(parts) } else { parts.pop().unwrap_or(Pattern::Ignore) })
    }

    fn at_name(&self) -> bool {
        self.peek().kind == Kind::Word && !KEYWORDS.contains(&self.peek().text)
    }

    fn name(&mut self) -> Parsed<Name> {
        if self.at_name() { Ok(self.advance().text.into()) } else { Err(self.expected("a name")) }
    }

    /// A number or a string. `sign` is `-` or nothing.
    fn constant(&mut self, sign: &str) -> Parsed<Constant> {
        let Lexeme { kind, text, span, .. } = self.advance();
        if kind == Kind::Text {
            return unescape(&text[1..text.len() - 1], span).map(|text| Constant::Text(text.into()));
        }
        let signed = format!("{sign}{text}");
        let number = match text.contains(['.', 'e']) {
            true => signed.parse().ok().filter(|x: &f64| x.is_finite()).map(Constant::Float),
            false => signed.parse().ok().map(Constant::Int),
        };
        number.ok_or_else(|| Diagnostic::error(span, "overflow: this number is too large").into())
    }

    /// Items with commas between them, up to and including `close`.
    fn separated<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Every recursion of the parser passes through here.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            let message = format!("this passes the nesting limit of {MAX_NESTING}");
            return Err(Diagnostic::limit(self.peek().span, message).hint("name the inner parts with `let`").into());
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn ahead(&self, distance: usize) -> Lexeme<'a> {
        self.lexemes[(self.at + distance).min(self.lexemes.len() - 1)]
    }

    fn peek(&self) -> Lexeme<'a> {
        self.ahead(0)
    }

    fn advance(&mut self) -> Lexeme<'a> {
        let lexeme = self.peek();
        self.at = (self.at + 1).min(self.lexemes.len() - 1);
        lexeme
    }

    fn previous(&self) -> Lexeme<'a> {
        self.lexemes[self.at.saturating_sub(1)]
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn finish(&self) -> Parsed<()> {
        if self.peek().kind == Kind::End { Ok(()) } else { Err(self.expected("nothing more")) }
    }

    fn expected(&self, what: &str) -> Fault {
        let Lexeme { kind, text, span, .. } = self.peek();
        let message = match kind {
            Kind::Unclosed if text.starts_with('"') => "this string has no closing quote".into(),
            Kind::Unclosed => "this comment has no closing `*)`".into(),
            Kind::End => format!("expected {what}, but found the end of the text"),
            _ => {
                let found = text[..text.floor_char_boundary(40)].replace(char::is_control, "\u{fffd}");
                format!("expected {what}, but found `{found}`")
            }
        };
        let hint = match text {
            "%" => Some("the remainder is written `mod`; a comment here starts with `//`"),
            "=" if self.previous().text == "=" => Some("equality is written with one `=`"),
            "{" => Some("`context` and `on` blocks come before the expression; a variation is `(x) { <- goal . e }`"),
            _ => text.chars().next().and_then(pasted_character),
        };
        Box::new(Diagnostic { hint: hint.map(str::to_owned), ..Diagnostic::error(span, message) })
    }

    /// From `start` to the last lexeme read.
    fn since(&self, start: Span) -> Span {
        start.to(self.previous().span)
    }

    fn add(&mut self, expr: Expr, start: Span) -> Id {
        self.tree.nodes.push(Node { expr, span: self.since(start), group: None });
        Id(self.tree.nodes.len() as u32 - 1)
    }
}

fn unescape(written: &str, span: Span) -> Parsed<String> {
    let (mut text, mut chars) = (String::new(), written.chars());
    while let Some(c) = chars.next() {
        text.push(match (c == '\\').then(|| chars.next()).flatten() {
            None => c,
            Some('n') => '\n',
            Some('t') => '\t',
            Some(c @ ('"' | '\\' | '\'')) => c,
            Some(other) => {
                let error = Diagnostic::error(span, format!("`\\{other}` is not an escape"));
                return Err(error.hint(r#"the escapes are \n, \t, \" and \\"#).into());
            }
        });
    }
    Ok(text)
}
