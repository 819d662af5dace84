//! Random INI programs with few states, and random formulas over their variables.

use milieu_engine::base::Random;

const IDS: [&str; 3] = ["e1", "e2", "e3"];
const PROPERTIES: usize = 6;

const FUNCTIONS: &str = "
function move(place, by = 1) { @init() {
  seen = place
  place = (seen + by) % 3
} }
function below(limit) {
  @init() { tried = 0 }
  tried + 1 < limit { tried++ }
  @end() { return tried }
}";

struct Generator {
    random: Random,
    events: usize,
    /// The outputs of the handler being written.
    outputs: &'static [&'static str],
}

/// A program and its scenario. `a` and `b` are small numbers, `p` and `q` Booleans, `l` is a list, and `n`
/// is unset at first.
pub fn project(seed: u64) -> (String, String) {
    let mut random = Random::new(seed);
    let mut generator = Generator { events: random.below(IDS.len() + 1), random, outputs: &[] };
    let program = generator.program();
    let values = if program.contains("@gauge(n)") { "[verify.values]\nn = [0, 2]\n" } else { "" };
    (program, generator.scenario() + values)
}

impl Generator {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.random.below(choices.len())]
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.random.below(count) == 0
    }

    fn program(&mut self) -> String {
        let (a, p) = (self.random.below(3), self.one_in(2));
        let mut members = vec![format!("@init() {{\na = {a}\nb = 0\np = {p}\nq = false\nn = null\nl = [0, 1, 2]\n}}")];
        members.extend((0..self.events).map(|index| self.event(IDS[index])));
        for _ in 0..self.random.below(3) + usize::from(self.events == 0) {
            let selects = if self.one_in(6) { "b of [0..a] | " } else { "" };
            members.push(format!("{selects}{} {}", self.condition(1), self.block(1)));
        }
        if self.one_in(3) {
            members.push(format!("@end() {}", self.block(0)));
        }
        format!("@gauge(Int) => \"any.Gauge\"\nfunction main() {{\n{}\n}}{FUNCTIONS}", members.join("\n"))
    }

    fn event(&mut self, id: &str) -> String {
        let awaited: Vec<_> = IDS[..self.events].iter().copied().filter(|_| self.one_in(3)).collect();
        let (kind, outputs): (_, &[&str]) = match self.random.below(7) {
            0 => ("@update[variable = a]", &["old", "new"]),
            1 => (self.pick(&["@update[variable = p]", "@update[variable = n]"]), &[]),
            2 => ("@gauge", &["n"]),
            3 => ("@gauge", &["far"]),
            _ => ("@every[time = 10]", &[]),
        };
        // Nothing is listed for `far`, so it is unknown.
        let (guard, known) = match outputs {
            ["far"] => ("far > a".to_owned(), &[][..]),
            _ if self.one_in(3) => (self.condition(0), outputs),
            _ => (String::new(), outputs),
        };
        self.outputs = known;
        let body = if self.one_in(10) { "{}".to_owned() } else { self.block(1) };
        self.outputs = &[];
        format!("$({}) {id}: {kind}({}) {guard} {body}", awaited.join(", "), outputs.join(", "))
    }

    fn block(&mut self, depth: usize) -> String {
        let statements: Vec<_> = (0..=self.random.below(2)).map(|_| self.statement(depth)).collect();
        format!("{{\n{}\n}}", statements.join("\n"))
    }

    fn statement(&mut self, depth: usize) -> String {
        let (number, flag) = (self.pick(&["a", "a", "a", "b", "b", "n", "n", "l[b]"]), self.pick(&["p", "q"]));
        let id = self.pick(&IDS[..self.events.max(1)]);
        match self.random.below(24) {
            0..6 => format!("{number} = {}", self.number()),
            6..9 => format!("{flag} = {}", self.condition(1)),
            9 | 10 if depth > 0 => {
                let otherwise = if self.one_in(2) { format!("default {}", self.block(0)) } else { String::new() };
                format!("case {{\n{} {}\n{otherwise}\n}}", self.condition(1), self.block(0))
            }
            11 | 12 if self.events > 0 => format!("stop_event({id})"),
            13 if self.events > 0 => format!("restart_event({id})"),
            14 => format!("move({number}{})", self.pick(&["", ", 2", ", b"])),
            15 => self.pick(&["sleep(a)", "swap(a, b)", "println(\"a is \" + a)", "return"]).to_owned(),
            16..20 => format!("{flag} = {}", self.one_in(2)),
            _ => format!("{flag} = !{flag}"),
        }
    }

    fn operand(&mut self) -> &'static str {
        if !self.outputs.is_empty() && self.one_in(2) {
            self.pick(self.outputs)
        } else {
            self.pick(&["a", "b", "1", "2"])
        }
    }

    fn number(&mut self) -> String {
        let (left, right) = (self.operand(), self.operand());
        match self.random.below(14) {
            0 => "random(3)".to_owned(),
            1 => format!("({left} + below({right})) % 3"),
            2 => format!("{}({left}, {right})", self.pick(&["min", "max"])),
            3 => format!("abs({left} - {right})"),
            4 => self.pick(&["(n + 1) % 3", "a % b", "max(n, 1)", "l[a + b] % size(l)"]).to_owned(),
            5..10 => format!("({left} {} {right}) % 3", self.pick(&["+", "+", "*"])),
            _ => self.pick(&["0", left]).to_owned(),
        }
    }

    fn comparison(&mut self) -> String {
        let (left, operator) = (self.pick(&["a", "a", "b", "n"]), self.pick(&["==", "==", "!=", "<", ">="]));
        format!("{left} {operator} {}", self.pick(&["0", "1", "2", "b"]))
    }

    fn condition(&mut self, depth: usize) -> String {
        match self.random.below(12) {
            0..3 if depth > 0 => format!("({} {} {})", self.condition(0), self.pick(&["&&", "||"]), self.condition(0)),
            3 => self.pick(&["!n", "file_exists(\"f\")", "time() > 5 && true", "below(a) == 1"]).to_owned(),
            4..8 => self.pick(&["p", "q", "!p", "!q"]).to_owned(),
            _ => self.comparison(),
        }
    }

    fn scenario(&mut self) -> String {
        let instances = if self.events == IDS.len() { 1 } else { 1 + self.random.below(2) };
        let mut scenario = format!("[verify]\ninstances = {instances}\n");
        for _ in 0..PROPERTIES {
            scenario += &format!("[[property]]\nltl = \"{}\"\nfair = {}\n", self.property(), self.one_in(2));
        }
        scenario
    }

    fn property(&mut self) -> String {
        let (first, second) = (self.formula(0), self.formula(0));
        match self.random.below(10) {
            0 => format!("[]({first} || {second})"),
            1 => format!("[]({first} -> <> {second})"),
            2 => format!("{} {first}", self.pick(&["<>", "[]<>", "<>[]"])),
            3 => format!("[]({first} -> X {second})"),
            4 => format!("{}{first}", "X ".repeat(2 + self.random.below(4))),
            _ => self.formula(2),
        }
    }

    fn formula(&mut self, depth: usize) -> String {
        match self.random.below(5) {
            0 | 1 if depth > 0 => format!("({} {})", self.pick(&["[]", "<>", "X", "!"]), self.formula(depth - 1)),
            _ if depth > 0 => {
                // SPIN can take minutes to translate these two, if they have temporal operands.
                let operators = ["U", "U", "V", "&&", "||", "->", "W", "<->"];
                let operator = self.pick(&operators[..if depth > 1 { 6 } else { 8 }]);
                format!("({} {operator} {})", self.formula(depth - 1), self.formula(depth - 1))
            }
            0 | 1 => self.pick(&["p", "q", "!p", "!q", "n", "(n == null)", "(a - n > -1)", "l[0]"]).to_owned(),
            _ => format!("({})", self.comparison()),
        }
    }
}
