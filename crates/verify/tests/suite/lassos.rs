//! The automata against LTL's definition, evaluated directly on runs that end in a loop.

use crate::check;
use crate::structure::{ATOMS, Structure, by, states_of};
use milieu_base::Random;
use milieu_verify::{Ending, Verdict};

enum Ltl {
    Atom(usize),
    Unary(&'static str, Box<Ltl>),
    Binary(&'static str, Box<Ltl>, Box<Ltl>),
}

/// The states from `back` on repeat for ever.
struct Lasso {
    states: Vec<usize>,
    back: usize,
}

impl Ltl {
    fn random(random: &mut Random, depth: usize) -> Ltl {
        let (kind, pick) = (if depth == 0 { 0 } else { random.below(7) }, random.below(84));
        let mut operand = || Box::new(Ltl::random(random, depth - 1));
        match kind {
            0 => Ltl::Atom(pick % 3),
            1..4 => Ltl::Unary(["[]", "<>", "X", "!"][pick % 4], operand()),
            _ => Ltl::Binary(["U", "W", "V", "&&", "||", "->", "<->"][pick % 7], operand(), operand()),
        }
    }

    fn text(&self) -> String {
        match self {
            Ltl::Atom(atom) => ATOMS[*atom].to_owned(),
            Ltl::Unary(operator, a) => format!("{operator} {}", a.text()),
            Ltl::Binary(operator, a, b) => format!("({} {operator} {})", a.text(), b.text()),
        }
    }

    /// Its truth at each position.
    fn on(&self, structure: &Structure, lasso: &Lasso) -> Vec<bool> {
        let length = lasso.states.len();
        let next = |at: usize| if at + 1 == length { lasso.back } else { at + 1 };
        let future = |at| std::iter::successors(Some(at), move |at| Some(next(*at))).take(length);
        let (operator, a, b) = match self {
            Ltl::Atom(atom) => {
                return lasso.states.iter().map(|it| structure.states[*it].atoms >> atom & 1 == 1).collect();
            }
            Ltl::Unary(operator, a) => (*operator, a.on(structure, lasso), Vec::new()),
            Ltl::Binary(operator, a, b) => (*operator, a.on(structure, lasso), b.on(structure, lasso)),
        };
        let at = |at: usize| match operator {
            "[]" => future(at).all(|at| a[at]),
            "<>" => future(at).any(|at| a[at]),
            "X" => a[next(at)],
            "!" => !a[at],
            "U" => future(at).find(|at| b[*at] || !a[*at]).is_some_and(|at| b[at]),
            "W" => future(at).find(|at| b[*at] || !a[*at]).is_none_or(|at| b[at]),
            "V" => future(at).find(|at| a[*at] || !b[*at]).is_none_or(|at| b[at]),
            "&&" => a[at] && b[at],
            "||" => a[at] || b[at],
            "->" => !a[at] || b[at],
            _ => a[at] == b[at],
        };
        (0..length).map(at).collect()
    }
}

impl Lasso {
    /// Each actor moves in the loop, or is somewhere unable to.
    fn is_fair(&self, structure: &Structure) -> bool {
        let cycle = &self.states[self.back..];
        let hops = || cycle.iter().zip(cycle.iter().cycle().skip(1));
        (0..3).all(|actor| {
            hops().any(|(from, to)| {
                let mut own = structure.states[*from].edges.iter().filter(|(_, taken)| taken.actor == actor).peekable();
                own.peek().is_none() || own.any(|(target, _)| target == to)
            })
        })
    }
}

/// Every lasso that begins with `path` and has at most `extra` more states.
fn lassos(structure: &Structure, path: &[usize], extra: usize) -> Vec<Lasso> {
    let edges = &structure.states[path[path.len() - 1]].edges;
    let closes =
        |back: &usize| edges.iter().any(|(to, _)| *to == path[*back]) || (edges.is_empty() && back + 1 == path.len());
    let mut found: Vec<_> = (0..path.len()).filter(closes).map(|back| Lasso { states: path.to_vec(), back }).collect();
    for (to, _) in edges.iter().filter(|_| extra > 0) {
        found.extend(lassos(structure, &[path, &[*to]].concat(), extra - 1));
    }
    found
}

#[test]
fn on_a_single_run_the_verdict_is_the_formulas_truth() {
    let mut random = Random::new(1);
    for _ in 0..3000 {
        let length = 1 + random.below(6);
        let lasso = Lasso { states: (0..length).collect(), back: random.below(length) };
        let edge = |at| vec![(if at + 1 == length { lasso.back } else { at + 1 }, by(0))];
        let structure = Structure::new((0..length).map(|at| (random.below(8), edge(at))));
        let formula = Ltl::random(&mut random, 4);
        let expected = if formula.on(&structure, &lasso)[0] { Verdict::Holds } else { Verdict::Violated };
        assert_eq!(check(&structure, &formula.text(), false).0.verdict, expected, "{}", formula.text());
    }
}

#[test]
fn counterexamples_break_their_formulas_and_proofs_miss_no_short_run() {
    let (mut random, mut violated) = (Random::new(2), 0);
    for round in 0..1500 {
        let (structure, formula, fair) = (Structure::random(&mut random), Ltl::random(&mut random, 3), round % 2 == 0);
        let (outcome, search) = check(&structure, &formula.text(), fair);
        let holds_on = |lasso: &Lasso| formula.on(&structure, lasso)[0];
        let counts = |lasso: &Lasso| !fair || lasso.is_fair(&structure);
        let context = format!("round {round}: {}", formula.text());
        let Some(counterexample) = outcome.counterexample else {
            assert_eq!(outcome.verdict, Verdict::Holds, "{context}");
            assert!(lassos(&structure, &[0], 4).iter().filter(|lasso| counts(lasso)).all(holds_on), "{context}");
            continue;
        };
        violated += 1;
        let mut states = states_of(search.playback().unwrap());
        assert_eq!(states.len(), counterexample.steps.len() + 1, "{context}");
        if let Ending::Loops(from) = counterexample.ending {
            let back = from as usize - 1;
            assert_eq!(states.pop(), Some(states[back]), "{context}");
            let lasso = Lasso { states, back };
            assert!(counts(&lasso) && !holds_on(&lasso), "{context}");
        } else {
            let continuations = lassos(&structure, &states, 3);
            assert!(!continuations.is_empty() && !continuations.iter().any(holds_on), "{context}");
        }
    }
    assert!((400..1100).contains(&violated), "{violated}");
}
