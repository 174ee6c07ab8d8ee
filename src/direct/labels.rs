//! The labels as a trie, which gives a `goto` its target and its time from the name alone.

use super::cost;
use crate::firmware::layout::{Form, Layout};

#[derive(Debug)]
pub(super) struct Labels {
    /// The root first.
    nodes: Vec<Node>,
    /// A search that misses a name with which no label begins.
    full_search: u64,
}

/// Where a search ends, and the moments that it takes.
#[derive(Debug, Clone, Copy)]
pub(super) enum Search {
    /// `next` is the command after the label.
    Hit {
        next: usize,
        moments: u64,
    },
    Miss {
        moments: u64,
    },
}

/// A beginning that some labels share.
#[derive(Debug, Default)]
struct Node {
    /// Sorted.
    children: Vec<(char, u32)>,
    /// How many labels begin so.
    labels: u64,
    /// For the first label with just this name.
    hit: Option<Search>,
}

impl Labels {
    pub(super) fn new(layout: &Layout) -> Self {
        let size = super::plan::size(layout);
        let mut nodes = vec![Node::default()];
        for (index, command) in layout.commands.iter().enumerate() {
            let Form::Label(name) = &command.form else {
                continue;
            };
            // So far the trie holds exactly the labels that a search for this one passes.
            nodes[0].labels += 1;
            let mut on_labels = cost::LABEL * nodes[0].labels;
            let mut at = 0;
            for symbol in name.chars() {
                at = child_or_new(&mut nodes, at, symbol);
                nodes[at].labels += 1;
                on_labels += nodes[at].labels;
            }
            let place = command.place + command.length;
            nodes[at].hit.get_or_insert(Search::Hit {
                next: index + 1,
                moments: cost::search(size, place - 1) + on_labels + cost::land(place),
            });
        }
        let full_search = cost::search(size, size) + cost::LABEL * nodes[0].labels;
        Self { nodes, full_search }
    }

    /// `name` is read only as far as some label agrees with it.
    #[inline]
    pub(super) fn search(&self, name: impl Iterator<Item = char>) -> Search {
        let mut moments = self.full_search;
        let mut node = &self.nodes[0];
        for symbol in name {
            let Some(child) = node.child(symbol) else {
                return Search::Miss { moments };
            };
            node = &self.nodes[child as usize];
            moments += node.labels;
        }
        node.hit.unwrap_or(Search::Miss { moments })
    }
}

impl Node {
    #[inline]
    fn child(&self, symbol: char) -> Option<u32> {
        let children = &self.children;
        if children.len() <= 16 {
            return children
                .iter()
                .find(|child| child.0 == symbol)
                .map(|child| child.1);
        }
        let found = children.binary_search_by_key(&symbol, |child| child.0);
        found.ok().map(|index| children[index].1)
    }
}

fn child_or_new(nodes: &mut Vec<Node>, parent: usize, symbol: char) -> usize {
    let fresh = nodes.len();
    let children = &mut nodes[parent].children;
    match children.binary_search_by_key(&symbol, |child| child.0) {
        Ok(index) => children[index].1 as usize,
        Err(index) => {
            children.insert(index, (symbol, fresh as u32));
            nodes.push(Node::default());
            fresh
        }
    }
}
