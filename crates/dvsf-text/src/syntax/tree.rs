//! The tree of one expression, in a buffer that the next expression reuses.

use std::ops::Range;

use dvsf_field::Rational;

use super::Meaning;

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Number(Rational),
    Name(Meaning),
    /// The sum of the children, of which the inverted ones are subtracted.
    Sum,
    /// The product of the children in order, of which the inverted ones divide.
    Product,
    /// The first child to the power of the second.
    Power,
    /// A derivative of the child, of this order.
    Primes(u32),
    /// A name applied to the children.
    Call(Meaning),
}

/// A place in the buffer.
pub(crate) type Index = u32;

const NONE: Index = Index::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) form: Form,
    pub(crate) is_inverted: bool,
    /// Whether an unknown or a symbol occurs in it.
    pub(crate) has_column: bool,
    start: u32,
    end: u32,
    first: Index,
    next: Index,
}

impl Node {
    pub(crate) fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Debug, Default)]
pub(crate) struct Tree(Vec<Node>);

impl Tree {
    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(crate) fn node(&self, index: Index) -> &Node {
        &self.0[index as usize]
    }

    #[inline]
    pub(crate) fn children<'a>(&'a self, node: &Node) -> impl Iterator<Item = &'a Node> + Clone + use<'a> {
        let mut next = node.first;
        std::iter::from_fn(move || self.0.get(next as usize).inspect(|child| next = child.next))
    }

    /// The first child of a node that is not a leaf.
    #[inline]
    pub(crate) fn first(&self, node: &Node) -> &Node {
        self.node(node.first)
    }

    /// The exponent of a power.
    #[inline]
    pub(crate) fn second(&self, node: &Node) -> &Node {
        self.node(self.first(node).next)
    }

    #[inline]
    pub(super) fn leaf(&mut self, form: Form, span: Range<usize>) -> Index {
        let has_column = matches!(form, Form::Name(meaning) | Form::Call(meaning) if meaning.has_column());
        let (start, end) = (span.start as u32, span.end as u32);
        self.0.push(Node { form, is_inverted: false, has_column, start, end, first: NONE, next: NONE });
        self.0.len() as Index - 1
    }

    /// A node with one child so far.
    #[inline]
    pub(super) fn branch(
        &mut self,
        form: Form,
        span: Range<usize>,
        first: Index,
        is_inverted: bool,
    ) -> Index {
        let parent = self.leaf(form, span);
        self.0[parent as usize].first = first;
        self.adopt(parent, first, is_inverted);
        parent
    }

    /// Gives `parent` another child, after the one that was its last.
    #[inline]
    pub(super) fn append(&mut self, parent: Index, last: Index, child: Index, is_inverted: bool) {
        self.0[last as usize].next = child;
        self.adopt(parent, child, is_inverted);
    }

    #[inline]
    fn adopt(&mut self, parent: Index, child: Index, is_inverted: bool) {
        let child = &mut self.0[child as usize];
        child.is_inverted = is_inverted;
        let (has_column, end) = (child.has_column, child.end);
        let parent = &mut self.0[parent as usize];
        parent.has_column |= has_column;
        parent.end = parent.end.max(end);
    }

    /// Extends a node's span in the text to include its brackets.
    pub(super) fn widen(&mut self, index: Index, span: Range<usize>) {
        let node = &mut self.0[index as usize];
        (node.start, node.end) = (span.start as u32, span.end as u32);
    }
}
