//! Parses clauses and goals.

use super::lexer::{Kind, is_variable};
use super::tree::{GoalId, GoalNode, Operator, RuleNode};
use super::{Parsed, Parser, expression::infix};
use milieu_base::{Diagnostic, Span};
use milieu_datalog::{Arith, Atom, Constant, Fact, Goal, Literal, Predicate, Rule, Term};

/// Lexemes in one clause or goal. It bounds the depth of terms and of joins.
const MAX_GOAL_LEXEMES: usize = 1000;

/// A clause or goal being read.
struct Draft {
    goal: Goal,
    first_lexeme: usize,
}

impl Parser<'_> {
    pub(super) fn context(&mut self) -> Parsed<()> {
        self.advance();
        self.expect("{")?;
        while !self.eat("}") {
            let (start, mut draft) = (self.peek().span, self.draft(Goal::default()));
            let head = self.atom(&mut draft)?;
            if self.eat("<-") {
                let GoalNode { written: body, literal_spans, .. } = self.goal(draft.goal)?;
                self.tree.rules.push(RuleNode { rule: Rule { head, body }, span: self.since(start), literal_spans });
            } else {
                let span = self.since(start);
                self.tree.facts.push((ground(&head, &draft.goal, span)?, span));
            }
            if !self.eat(".") {
                return Err(self.expected("`.` to end the clause"));
            }
        }
        Ok(())
    }

    pub(super) fn fact(&mut self) -> Parsed<Fact> {
        let (start, mut draft) = (self.peek().span, self.draft(Goal::default()));
        let atom = self.atom(&mut draft)?;
        ground(&atom, &draft.goal, self.since(start))
    }

    /// The goal of a case, a `dlet` or a `for`.
    pub(super) fn program_goal(&mut self) -> Parsed<GoalId> {
        let goal = self.goal(Goal::default())?;
        self.tree.goals.push(goal);
        Ok(self.tree.goals.len() - 1)
    }

    /// `so_far` holds the variables of a rule's head.
    pub(super) fn goal(&mut self, so_far: Goal) -> Parsed<GoalNode> {
        let (start, mut draft, mut literal_spans) = (self.peek().span, self.draft(so_far), Vec::new());
        loop {
            let literal_start = self.peek().span;
            if is_infix(self.ahead(1).text) || !self.eat("true") {
                let literal = self.literal(&mut draft)?;
                draft.goal.literals.push(literal);
                literal_spans.push(self.since(literal_start));
            }
            if !self.eat(",") {
                return Ok(GoalNode {
                    written: draft.goal,
                    span: self.since(start),
                    literal_spans,
                    ..GoalNode::default()
                });
            }
        }
    }

    fn draft(&self, goal: Goal) -> Draft {
        Draft { goal, first_lexeme: self.at }
    }

    fn literal(&mut self, draft: &mut Draft) -> Parsed<Literal> {
        if self.eat("not") {
            let bracketed = self.eat("(");
            let atom = self.atom(draft)?;
            if bracketed {
                self.expect(")")?;
            }
            return Ok(Literal::Not(atom));
        }
        let first = self.peek();
        if first.kind == Kind::Word && !is_variable(first.text) && !is_infix(self.ahead(1).text) {
            return self.atom(draft).map(Literal::Holds);
        }
        if matches!(first.text, "." | "}" | "") {
            return Err(self.expected("a goal, such as `ready` or `true`"));
        }
        let left = self.term(draft, 0)?;
        let Some((Operator::Compare(op), _)) = infix(self.peek().text) else {
            return Err(self.expected("a comparison").hint("a predicate starts with a lower-case letter").into());
        };
        self.advance();
        Ok(Literal::Compare(left, op, self.term(draft, 0)?))
    }

    fn atom(&mut self, draft: &mut Draft) -> Parsed<Atom> {
        self.bound_length(draft)?;
        if self.peek().kind != Kind::Word || is_variable(self.peek().text) {
            return Err(self.expected("a predicate, which starts with a lower-case letter"));
        }
        let name = self.advance().text.into();
        let args = if self.eat("(") { self.separated(")", |parser| parser.term(draft, 0))? } else { Vec::new() };
        Ok(Atom { predicate: Predicate { name, arity: args.len() }, args })
    }

    /// Arithmetic whose operators bind tighter than `floor`.
    fn term(&mut self, draft: &mut Draft, floor: u8) -> Parsed<Term> {
        let mut left = self.nested(|parser| parser.simple_term(draft))?;
        while let Some((Operator::Arith(op), power)) = infix(self.peek().text).filter(|(_, power)| *power > floor) {
            self.advance();
            left = Term::Arith(Box::new(left), op, Box::new(self.term(draft, power)?));
        }
        Ok(left)
    }

    fn simple_term(&mut self, draft: &mut Draft) -> Parsed<Term> {
        self.bound_length(draft)?;
        let first = self.peek();
        if matches!(first.kind, Kind::Number | Kind::Text) {
            return self.constant("").map(Term::Constant);
        }
        if first.kind != Kind::Word && !matches!(first.text, "-" | "(") {
            return Err(self.expected("an atom, a number, a string or a variable"));
        }
        Ok(match self.advance().text {
            "_" => Term::Anonymous,
            "-" if self.peek().kind == Kind::Number => Term::Constant(self.constant("-")?),
            "-" => {
                let zero = Box::new(Term::Constant(Constant::Int(0)));
                Term::Arith(zero, Arith::Subtract, Box::new(self.term(draft, u8::MAX)?))
            }
            "(" => {
                let inner = self.term(draft, 0)?;
                self.expect(")")?;
                inner
            }
            name if self.peek().text == "(" => {
                let error = Diagnostic::error(first.span, format!("`{name}(…)` cannot be an argument in Datalog"));
                return Err(error.hint("an argument is an atom, a number, a string or a variable").into());
            }
            name if is_variable(name) => {
                let variables = &mut draft.goal.variables;
                Term::Variable(variables.iter().position(|known| **known == *name).unwrap_or_else(|| {
                    variables.push(name.into());
                    variables.len() - 1
                }))
            }
            name => Term::Constant(Constant::Atom(name.into())),
        })
    }

    fn bound_length(&self, draft: &Draft) -> Parsed<()> {
        if self.at - draft.first_lexeme <= MAX_GOAL_LEXEMES {
            return Ok(());
        }
        let message = format!("this clause or goal passes the limit of {MAX_GOAL_LEXEMES} words and symbols");
        Err(Diagnostic::limit(self.peek().span, message).hint("split it into several rules").into())
    }
}

fn is_infix(text: &str) -> bool {
    matches!(infix(text), Some((Operator::Arith(_) | Operator::Compare(_), _)))
}

fn ground(atom: &Atom, scope: &Goal, span: Span) -> Parsed<Fact> {
    atom.ground(&[]).map_err(|message| Diagnostic::error(span, message))?.ok_or_else(|| {
        let variable = scope.variables.first().map_or("_", |name| name);
        let error = Diagnostic::error(span, format!("a fact cannot hold the unbound variable `{variable}`"));
        error.hint("an atom starts with a lower-case letter").into()
    })
}
