//! The mutable blocks behind references and arrays, and the census of a run's data.

use super::value::{CELL_BYTES, List, Value};
use milieu_datalog::Constant;
use std::collections::BTreeSet;
use std::rc::Rc;

/// What an item of a block counts for against the memory limit.
pub const SLOT_BYTES: u64 = 24;

/// A clone shares each block until one side writes it.
#[derive(Clone, Default)]
pub struct Heap {
    blocks: Vec<Option<Rc<[Value]>>>,
    free: Vec<u32>,
    slots: u64,
}

impl Heap {
    pub fn allocate(&mut self, items: impl Into<Rc<[Value]>>) -> u32 {
        let (items, block): (Rc<[Value]>, _) = (items.into(), self.free.pop().unwrap_or(self.blocks.len() as u32));
        if block as usize == self.blocks.len() {
            self.blocks.push(None);
        }
        self.slots += items.len() as u64;
        self.blocks[block as usize] = Some(items);
        block
    }

    #[inline]
    pub fn block(&self, block: u32) -> Option<&[Value]> {
        self.blocks.get(block as usize)?.as_deref()
    }

    #[inline]
    pub fn items(&self, block: u32) -> &[Value] {
        self.block(block).unwrap_or_default()
    }

    #[inline]
    pub fn items_mut(&mut self, block: u32) -> &mut [Value] {
        self.blocks[block as usize].as_mut().map(Rc::make_mut).unwrap_or_default()
    }

    pub fn weight(&self) -> u64 {
        (self.blocks.len() as u64 + self.slots) * SLOT_BYTES
    }

    /// Frees the blocks that `roots` do not reach. It gives the bytes that they do, counting once what is shared.
    pub fn collect(&mut self, roots: &[Value]) -> u64 {
        let (mut bytes, mut seen, mut is_live) = (0, BTreeSet::new(), vec![false; self.blocks.len()]);
        let (mut values, mut lists): (Vec<_>, Vec<&List>) = (roots.iter().collect(), Vec::new());
        loop {
            while let Some(value) = values.pop() {
                let constants = match value.plain() {
                    Value::Constant(constant) => std::slice::from_ref(constant),
                    Value::Fact(fact) => &fact.args,
                    Value::Ref(block) | Value::Array(block)
                        if !std::mem::replace(&mut is_live[*block as usize], true) =>
                    {
                        bytes += CELL_BYTES + self.items(*block).len() as u64 * SLOT_BYTES;
                        let weighs = |item: &&Value| {
                            !matches!(item, Value::Bool(_) | Value::Constant(Constant::Int(_) | Constant::Float(_)))
                        };
                        values.extend(self.items(*block).iter().filter(weighs));
                        &[]
                    }
                    _ => &[],
                };
                let texts = constants.iter().filter(|constant| constant.is_string()).filter_map(|it| it.text());
                bytes +=
                    texts.filter(|text| seen.insert(Rc::as_ptr(text).addr())).map(|it| it.len() as u64).sum::<u64>();
                lists.extend(value.children());
            }
            let Some(list) = lists.pop() else { break };
            if let Some(((head, tail), address)) = list.split().zip(list.address())
                && (!list.is_shared() || seen.insert(address))
            {
                bytes += CELL_BYTES;
                lists.push(tail);
                values.push(head);
            }
        }
        for (block, _) in is_live.iter().enumerate().rev().filter(|(_, is_live)| !**is_live) {
            if let Some(items) = self.blocks[block].take() {
                self.slots -= items.len() as u64;
                self.free.push(block as u32);
            }
        }
        bytes
    }
}
