//! The syntax tree. Nodes live in one list, children before parents, so nothing recurses on a long chain.

use super::{Binary, Infix, Prefix};
use milieu_base::Span;

pub type NodeId = usize;
pub type NameId = usize;
pub type DefinitionId = usize;

#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    /// Every occurrence of a name.
    pub names: Vec<Name>,
    pub definitions: Vec<Definition>,
    /// The program.
    pub root: NodeId,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Eod,
    Nil,
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(String),
}

/// An operator as written: `span` covers its symbol, and `axis` is the `d` of `fby.d`.
#[derive(Clone, Copy, Debug)]
pub struct Operator<T> {
    pub kind: T,
    pub span: Span,
    pub axis: Option<NameId>,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Literal(Literal),
    /// `x`, `f(a, b)` or `f.d(a)`.
    Use {
        name: NameId,
        axes: Vec<NameId>,
        arguments: Option<Vec<NodeId>>,
    },
    /// An expression in round brackets.
    Group(NodeId),
    /// `#` or `#.d`.
    Here(Option<NameId>),
    Prefix(Operator<Prefix>, NodeId),
    Infix(Operator<Infix>, NodeId, NodeId),
    /// `a < b <= c`: the first operand, and two or more links.
    Chain(NodeId, Vec<(Operator<Binary>, NodeId)>),
    If {
        condition: NodeId,
        then: NodeId,
        otherwise: NodeId,
    },
    Context(Vec<(NameId, NodeId)>),
    Set(Vec<NodeId>),
    /// `{low..high}`.
    Range(NodeId, NodeId),
    Tuple(Vec<NodeId>),
    /// `<a, b> d`.
    Stream(Vec<NodeId>, NameId),
    Box(Vec<NameId>, NodeId),
    Where(NodeId, Clause),
}

#[derive(Clone, Debug)]
pub struct Clause {
    /// From `where` to `end`.
    pub span: Span,
    /// Each `dimension a, b`, with its span.
    pub dimensions: Vec<(Span, Vec<NameId>)>,
    pub definitions: Vec<DefinitionId>,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: NameId,
    /// The dimension parameters.
    pub axes: Vec<NameId>,
    pub parameters: Option<Vec<NameId>>,
    pub body: NodeId,
    /// From the name to the end of the body, without the `;`.
    pub span: Span,
}

impl Clause {
    pub fn declared(&self) -> impl Iterator<Item = NameId> {
        self.dimensions.iter().flat_map(|(_, names)| names).copied()
    }
}

impl Definition {
    pub fn is_function(&self) -> bool {
        self.parameters.is_some() || !self.axes.is_empty()
    }

    pub fn arity(&self) -> usize {
        self.parameters.as_ref().map_or(0, Vec::len)
    }

    /// The dimension parameters, then the others.
    pub fn formals(&self) -> impl Iterator<Item = NameId> {
        self.axes.iter().chain(self.parameters.iter().flatten()).copied()
    }
}

impl Tree {
    pub fn kind(&self, node: NodeId) -> &Kind {
        &self.nodes[node].kind
    }

    pub fn span(&self, node: NodeId) -> Span {
        self.nodes[node].span
    }

    pub fn text(&self, name: NameId) -> &str {
        &self.names[name].text
    }

    /// What is inside any round brackets.
    pub fn bare(&self, mut node: NodeId) -> NodeId {
        while let Kind::Group(inner) = self.kind(node) {
            node = *inner;
        }
        node
    }

    /// The name that a node consists of, if that is all it is.
    pub fn lone_name(&self, node: NodeId) -> Option<NameId> {
        match self.kind(self.bare(node)) {
            Kind::Use { name, axes, arguments: None } if axes.is_empty() => Some(*name),
            _ => None,
        }
    }

    /// The expression that the program computes, and the clauses around it, outermost first.
    pub fn top_level(&self) -> (NodeId, Vec<&Clause>) {
        let (mut node, mut clauses) = (self.bare(self.root), Vec::new());
        while let Kind::Where(body, clause) = self.kind(node) {
            clauses.push(clause);
            node = self.bare(*body);
        }
        (node, clauses)
    }

    /// The expressions directly inside a node, in the order written. A clause gives the bodies of its definitions.
    pub fn children(&self, node: NodeId) -> Vec<NodeId> {
        match self.kind(node) {
            Kind::Literal(_) | Kind::Here(_) => Vec::new(),
            Kind::Use { arguments, .. } => arguments.clone().unwrap_or_default(),
            Kind::Group(inner) | Kind::Prefix(_, inner) | Kind::Box(_, inner) => vec![*inner],
            Kind::Infix(_, left, right) | Kind::Range(left, right) => vec![*left, *right],
            Kind::Chain(first, links) => [*first].into_iter().chain(links.iter().map(|(_, next)| *next)).collect(),
            Kind::If { condition, then, otherwise } => vec![*condition, *then, *otherwise],
            Kind::Context(pairs) => pairs.iter().map(|(_, tag)| *tag).collect(),
            Kind::Set(items) | Kind::Tuple(items) | Kind::Stream(items, _) => items.clone(),
            Kind::Where(body, clause) => {
                [*body].into_iter().chain(clause.definitions.iter().map(|&id| self.definitions[id].body)).collect()
            }
        }
    }
}

/// How far the numbers of one tree's parts move when it is put after another.
#[derive(Clone, Copy)]
struct Offsets {
    nodes: usize,
    names: usize,
    definitions: usize,
}

fn shift<'a>(ids: impl IntoIterator<Item = &'a mut usize>, by: usize) {
    ids.into_iter().for_each(|id| *id += by);
}

impl Kind {
    fn shift(&mut self, by: Offsets) {
        let (nodes, names): (Vec<&mut NodeId>, Vec<&mut NameId>) = match self {
            Kind::Literal(_) => return,
            Kind::Use { name, axes, arguments } => {
                (arguments.iter_mut().flatten().collect(), axes.iter_mut().chain([name]).collect())
            }
            Kind::Group(inner) => (vec![inner], Vec::new()),
            Kind::Here(axis) => (Vec::new(), axis.iter_mut().collect()),
            Kind::Prefix(operator, operand) => (vec![operand], operator.axis.iter_mut().collect()),
            Kind::Infix(operator, left, right) => (vec![left, right], operator.axis.iter_mut().collect()),
            Kind::Chain(first, links) => (links.iter_mut().map(|(_, it)| it).chain([first]).collect(), Vec::new()),
            Kind::If { condition, then, otherwise } => (vec![condition, then, otherwise], Vec::new()),
            Kind::Context(pairs) => pairs.iter_mut().map(|(name, tag)| (tag, name)).unzip(),
            Kind::Set(items) | Kind::Tuple(items) => (items.iter_mut().collect(), Vec::new()),
            Kind::Range(low, high) => (vec![low, high], Vec::new()),
            Kind::Stream(items, axis) => (items.iter_mut().collect(), vec![axis]),
            Kind::Box(names, predicate) => (vec![predicate], names.iter_mut().collect()),
            Kind::Where(body, clause) => {
                shift(&mut clause.definitions, by.definitions);
                (vec![body], clause.dimensions.iter_mut().flat_map(|(_, names)| names).collect())
            }
        };
        shift(nodes, by.nodes);
        shift(names, by.names);
    }
}

impl Tree {
    /// Adds the parts of another tree after its own, and gives the other's root.
    pub fn append(&mut self, mut other: Tree) -> NodeId {
        let by = Offsets { nodes: self.nodes.len(), names: self.names.len(), definitions: self.definitions.len() };
        other.nodes.iter_mut().for_each(|node| node.kind.shift(by));
        for Definition { name, axes, parameters, body, .. } in &mut other.definitions {
            shift(axes.iter_mut().chain(parameters.iter_mut().flatten()).chain([name]), by.names);
            *body += by.nodes;
        }
        self.nodes.extend(other.nodes);
        self.names.extend(other.names);
        self.definitions.extend(other.definitions);
        other.root + by.nodes
    }
}
