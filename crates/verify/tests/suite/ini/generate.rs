//! Random INI programs with few states, in which some variables are shared and others belong to one handler.

use milieu_base::Random;

const FUNCTIONS: &str = "
@level(Int) => \"any.Level\"
@button() => \"any.Button\"
function turn(place) { @init() {
  seen = place
  place = (seen + 1) % 3
} }
function count(limit) {
  @init() { tried = 0 }
  tried < limit { tried++ }
  @end() { return tried }
}
function lift(lock) { lock != 0 || lock++ != 0 { sleep(1) } }
function flip(list) { @init() { list[0] = 1 - list[0] } }
function await(flag) { @every[time = 3]() flag { return } }";

const UPDATES: &[&str] =
    &["@update[variable = a]()", "@update[variable = a](was, now) now > was", "@update[variable = l]()"];

pub struct Generator {
    random: Random,
    events: usize,
    /// The variable that only the code being written uses, as a rule.
    own: String,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut random = Random::new(seed);
        Self { events: 1 + random.below(3), random, own: String::new() }
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.random.below(choices.len())].replace("OWN", &self.own)
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.random.below(count) == 0
    }

    pub fn instances(&mut self) -> u32 {
        if self.events < 3 && self.one_in(3) { 2 } else { 1 }
    }

    pub fn program(&mut self) -> String {
        let init = "a = 0; b = 1; p = false; k = 0; l = [0, 1]; m = l; o0 = 0; o1 = 0; o2 = 0; o3 = 0";
        let mut members = vec![format!("@init() {{\n{}\n}}", init.replace("; ", "\n"))];
        members.extend((0..self.events).map(|index| self.event(index)));
        self.own = "o3".to_owned();
        if self.one_in(3) {
            members.push(format!("{} {}", self.condition(), self.block(1)));
        }
        if self.one_in(4) {
            members.push(format!("@end() {}", self.block(0)));
        }
        format!("function main() {{\n{}\n}}{FUNCTIONS}", members.join("\n"))
    }

    fn event(&mut self, index: usize) -> String {
        self.own = format!("o{index}");
        let awaited: Vec<_> = (0..self.events).filter(|_| self.one_in(4)).map(|other| format!("e{other}")).collect();
        let (kind, guard) = match self.random.below(10) {
            0 => (self.pick(UPDATES), String::new()),
            1 => ("@level(x)".to_owned(), self.pick(&["x > a", "6 % x != 4", ""])),
            2 => ("@button()".to_owned(), String::new()),
            _ => (
                format!("@every[time = {}]()", 7 + 4 * index),
                if self.one_in(4) { self.condition() } else { String::new() },
            ),
        };
        format!("$({}) e{index}: {kind} {guard} {}", awaited.join(", "), self.block(1))
    }

    fn block(&mut self, depth: usize) -> String {
        let statements: Vec<_> = (0..=self.random.below(2 + depth)).map(|_| self.statement(depth)).collect();
        format!("{{\n{}\n}}", statements.join("\n"))
    }

    fn place(&mut self) -> String {
        self.pick(&["a", "a", "b", "OWN", "OWN", "OWN", "l[1]"])
    }

    fn statement(&mut self, depth: usize) -> String {
        let (place, other) = (self.place(), self.random.below(self.events));
        match self.random.below(20) {
            0..7 => format!("{place} = {}", self.number()),
            7 | 8 => format!("p = {}", self.condition()),
            9..12 if depth > 0 => format!("case {{\n{} {}\n}}", self.condition(), self.block(0)),
            12 | 13 => format!("turn({place})"),
            14 => format!("lift(k)\n{place} = {}{}", self.number(), self.pick(&["\nk = 0", "\nk = 0", ""])),
            15 => self.pick(&["flip(m)", "swap(a, OWN)", "m = [1, 0]", "await(p)", "return"]),
            16 => format!("{}_event(e{other})", self.pick(&["stop", "stop", "restart"])),
            17 => self.pick(&["println(a)", "OWN = 2 % (OWN + a)", "p = a == 0 && sleep(2) == null && a == 1"]),
            _ => "sleep(2)".to_owned(),
        }
    }

    fn number(&mut self) -> String {
        let (left, right) = (self.place(), self.place());
        match self.random.below(9) {
            0 => "random(2)".to_owned(),
            1 => format!("count({left})"),
            2 => format!("({left} + count({right})) % 3"),
            3..6 => format!("({left} + 1) % 3"),
            _ => self.pick(&["0", "1", "2", &left, "l[0]"]),
        }
    }

    fn condition(&mut self) -> String {
        match self.random.below(4) {
            0 => self.pick(&["p", "!p"]),
            _ => format!("{} {} {}", self.place(), self.pick(&["==", "!=", "<"]), self.pick(&["1", "2", "b"])),
        }
    }

    fn atom(&mut self) -> String {
        self.pick(&["p", "a == 0", "a == 2", "b == 1", "b == 2", "a == b", "o0 == 2", "o1 == 1", "l[0] == 1", "k == 1"])
    }

    pub fn invariant(&mut self) -> String {
        format!("[] !({} && {})", self.atom(), self.atom())
    }

    pub fn formula(&mut self) -> String {
        let (p, q) = (self.atom(), self.atom());
        let shapes = ["[](P -> <> Q)", "<> P", "<>[] !(P)", "[]<> !(P)", "!(P) W Q", "[](P -> X !(Q))"];
        self.pick(&shapes).replace('P', &p).replace('Q', &q)
    }
}
