//! Reads a regular expression in Java's syntax. What the matcher cannot do is refused by name.

use super::classes::{Class, LINE_BREAKS, Set, complement};
use super::{Anchor, Node, Pattern};

pub type Read<T> = Result<T, String>;

const MAX_GROUPS: usize = 256;
/// With counted repeats written out.
const MAX_NODES: usize = 20_000;

pub struct Reader<'a> {
    pub rest: &'a str,
    /// The letters of the flags that are on.
    pub flags: String,
    is_quoting: bool,
    /// The group being read, and those around it.
    group: Group,
    outer: Vec<Group>,
    pattern: Pattern,
    /// The nodes made so far.
    size: usize,
}

#[derive(Default)]
struct Group {
    /// What stands before each `|`, and what follows the last.
    branches: Vec<Vec<Node>>,
    nodes: Vec<Node>,
    capture: Option<u32>,
    outer_flags: String,
}

pub fn parse(pattern: &str) -> Read<Pattern> {
    let (flags, is_quoting, group, outer, size) = Default::default();
    let mut reader = Reader { rest: pattern, flags, is_quoting, group, outer, pattern: Pattern::default(), size };
    while reader.has_more() {
        reader.atom()?;
    }
    if !reader.outer.is_empty() {
        return Err("a `(` has no `)`".to_owned());
    }
    Ok(Pattern { nodes: reader.group.close(), ..reader.pattern })
}

pub fn lacks<T>(what: &str) -> Read<T> {
    Err(format!("{what} not supported"))
}

impl Group {
    fn close(self) -> Vec<Node> {
        let length = self.branches.iter().map(|branch| branch.len() + 2).sum::<usize>() + self.nodes.len();
        let mut nodes = Vec::with_capacity(length + 2);
        for branch in self.branches {
            nodes.push(Node::Either(1, branch.len() as i32 + 2));
            nodes.extend(branch);
            nodes.push(Node::Jump((length - nodes.len()) as i32));
        }
        nodes.extend(self.nodes);
        if let Some(group) = self.capture {
            nodes.insert(0, Node::Mark(2 * group));
            nodes.push(Node::Mark(2 * group + 1));
        }
        nodes
    }
}

impl Reader<'_> {
    pub fn eat(&mut self, prefix: &str) -> bool {
        !self.is_quoting && self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    pub fn next(&mut self) -> Read<char> {
        let c = self.rest.chars().next().ok_or("it ends too soon")?;
        self.rest = &self.rest[c.len_utf8()..];
        Ok(c)
    }

    /// Passes `\Q` and `\E`, and under `(?x)`, spaces and comments.
    pub fn has_more(&mut self) -> bool {
        loop {
            let is_spaced = self.flags.contains('x') && !self.is_quoting;
            self.rest = match self.rest.strip_prefix(if self.is_quoting { r"\E" } else { r"\Q" }) {
                Some(rest) => {
                    self.is_quoting = !self.is_quoting;
                    rest
                }
                None if is_spaced && self.rest.starts_with('#') => self.rest.split_once('\n').map_or("", |it| it.1),
                None if is_spaced && self.rest.starts_with(|c: char| c.is_ascii_whitespace()) => &self.rest[1..],
                None => return !self.rest.is_empty(),
            };
        }
    }

    pub fn grow(&mut self, nodes: usize) -> Read<()> {
        self.size = self.size.saturating_add(nodes);
        if self.size > MAX_NODES { Err(format!("it is past the size limit of {MAX_NODES}")) } else { Ok(()) }
    }

    fn class_node(&mut self, set: Set) -> Node {
        if let [(low, high)] = set[..]
            && let Some(only) = char::from_u32(low).filter(|_| low == high)
        {
            return Node::Char(only);
        }
        self.pattern.classes.push(Class::new(set));
        Node::Class(self.pattern.classes.len() as u32 - 1)
    }

    fn atom(&mut self) -> Read<()> {
        let (is_multiline, is_unix) = (self.flags.contains('m'), self.flags.contains('d'));
        let breaks =
            |count: usize| -> Set { LINE_BREAKS[..count].iter().map(|c| (u32::from(*c), u32::from(*c))).collect() };
        let anchors = [
            ("^", if is_multiline { Anchor::LineStart { is_unix } } else { Anchor::Start }),
            ("$", Anchor::LineEnd { is_unix, only_last: !is_multiline }),
            (r"\Z", Anchor::LineEnd { is_unix, only_last: true }),
            (r"\A", Anchor::Start),
            (r"\z", Anchor::End),
            (r"\b", Anchor::Boundary(true)),
            (r"\B", Anchor::Boundary(false)),
        ];
        self.grow(if self.rest.starts_with(['|', '(']) { 2 } else { 1 })?;
        let nodes = match () {
            _ if self.eat("|") => {
                self.group.branches.push(std::mem::take(&mut self.group.nodes));
                return Ok(());
            }
            _ if self.eat(r"\b{g}") => return lacks(r"`\b{g}` is"),
            _ if self.eat("(") => return self.open_group(),
            _ if self.eat(")") => {
                let mut group = std::mem::replace(&mut self.group, self.outer.pop().ok_or("a `)` closes nothing")?);
                self.flags = std::mem::take(&mut group.outer_flags);
                group.close()
            }
            _ if let Some((_, anchor)) = anchors.into_iter().find(|(text, _)| self.eat(text)) => {
                vec![Node::Anchor(anchor)]
            }
            _ if self.eat(".") => {
                let count = if self.flags.contains('s') {
                    0
                } else if is_unix {
                    1
                } else {
                    LINE_BREAKS.len()
                };
                vec![self.class_node(complement(breaks(count)))]
            }
            // Java does not go back into a `\R` that is counted, so `\r\n` is never two there.
            _ if self.rest.starts_with(r"\R{") => return lacks("a count after `\\R` is"),
            _ if self.eat(r"\R") => {
                let nodes = vec![self.class_node([breaks(LINE_BREAKS.len()), vec![(11, 12)]].concat())];
                Group { branches: vec![vec![Node::Char('\r'), Node::Char('\n')]], nodes, ..Group::default() }.close()
            }
            _ if !self.is_quoting && self.rest.starts_with(['*', '+', '?', '{']) => {
                return Err(format!("there is nothing for `{}` to repeat", self.next()?));
            }
            _ => {
                let set = if self.eat("[") { self.class(0)? } else { self.set()? };
                vec![self.class_node(set)]
            }
        };
        let nodes = self.repeated(nodes)?;
        self.group.nodes.extend(nodes);
        Ok(())
    }

    fn open_group(&mut self) -> Read<()> {
        let outer_flags = self.flags.clone();
        self.has_more();
        let captures = match () {
            _ if ["?=", "?!", "?<=", "?<!"].iter().any(|it| self.rest.starts_with(it)) => {
                return lacks("look-around is");
            }
            _ if self.eat("?>") => return lacks("the atomic group `(?>…)` is"),
            _ if self.eat("?<") || self.eat("?P<") => {
                self.rest = self.rest.split_once('>').ok_or("a group's name has no `>`")?.1;
                true
            }
            _ if self.eat("?") => {
                let mut is_on = true;
                loop {
                    match self.next()? {
                        ')' => return Ok(()),
                        ':' => break false,
                        '-' => is_on = false,
                        flag @ ('i' | 'm' | 's' | 'x' | 'd' | 'u') => {
                            self.flags.retain(|other| other != flag);
                            self.flags.extend(is_on.then_some(flag));
                        }
                        flag => return lacks(&format!("the flag `{flag}` is")),
                    }
                }
            }
            _ => true,
        };
        let capture = captures.then_some(self.pattern.groups as u32);
        self.pattern.groups += usize::from(captures);
        if self.pattern.groups > MAX_GROUPS || self.outer.len() >= MAX_GROUPS {
            return Err(format!("it is past the limit of {MAX_GROUPS} groups"));
        }
        self.outer.push(std::mem::replace(&mut self.group, Group { capture, outer_flags, ..Group::default() }));
        Ok(())
    }
}
