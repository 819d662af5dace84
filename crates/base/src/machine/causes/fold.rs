//! Folds a graph of causes into a tree with one entry for each site, which keeps every line and input that took part.

use super::{Cause, Entry, Folded, Reason, Site};
use std::collections::{BTreeMap, VecDeque};

/// A cause is looked at when its weight passes this. A weight counts a shared cause once for each path to it.
const MAX_WEIGHT: usize = 4096;
/// A graph of no more causes than this is kept whole while a run is tracked.
const KEPT_WHOLE: usize = 128;
/// An answer of no more causes than this is shown whole.
const SHOWN_WHOLE: usize = 30;

/// The cause itself, or its folded copy if it has grown too large. The program has met `sites` sites so far.
pub fn bound(cause: Cause, sites: usize) -> Cause {
    if cause.0.weight.get() as usize <= MAX_WEIGHT.max(4 * sites) {
        return cause;
    }
    let reached = nearest_first(&cause);
    if reached.len() > KEPT_WHOLE {
        return fold(&reached);
    }
    cause.0.weight.set(reached.len() as u32);
    cause
}

pub fn list(answer: &Cause) -> Vec<Reason> {
    let reached = nearest_first(answer);
    // The few causes that have come since an earlier fold belong in it.
    let is_long = reached.len() > SHOWN_WHOLE || reached.iter().any(|(cause, _)| cause.0.entry.folded.is_some());
    let root = if is_long { fold(&reached) } else { answer.clone() };
    let (is_new, mut pending, mut reasons) = (new_walk(&root), vec![(&root, 0)], Vec::new());
    while let Some((cause, depth)) = pending.pop() {
        if is_new(cause) {
            let Entry { site, ref text, step, time, ref input, ref awaited, folded, is_cut, .. } = cause.0.entry;
            let (text, [input, awaited]) =
                (text.to_string(), [input, awaited].map(|it| it.as_deref().map(str::to_owned)));
            reasons.push(Reason {
                depth,
                text,
                span: site.0,
                step,
                time,
                input,
                folded,
                is_cut,
                awaited,
                traced_from: None,
            });
            pending.extend(cause.causes().iter().rev().map(|cause| (cause, depth + 1)));
        }
    }
    reasons
}

/// A test that is true the first time that it is given each cause.
fn new_walk(root: &Cause) -> impl Fn(&Cause) -> bool + use<> {
    let walks = &root.0.census.walks;
    let walk = walks.get() + 1;
    walks.set(walk);
    move |cause| cause.0.visit.replace(walk) != walk
}

/// Each cause that `root` rests on, with the index in this list of the effect through which it was reached.
fn nearest_first(root: &Cause) -> Vec<(&Cause, usize)> {
    let (is_new, mut pending, mut reached) = (new_walk(root), VecDeque::from([(root, 0)]), Vec::new());
    while let Some((cause, effect)) = pending.pop_front() {
        pending.extend(cause.causes().iter().filter(|it| is_new(it)).map(|it| (it, reached.len())));
        reached.push((cause, effect));
    }
    reached
}

/// The nearest cause at each site stands for the others there, and takes over their causes.
fn fold(reached: &[(&Cause, usize)]) -> Cause {
    // Each entry that is kept, with the index of the entry that it led to.
    let mut kept: Vec<(Entry, usize)> = Vec::new();
    let (mut by_site, mut stands_for) = (BTreeMap::<Site, usize>::new(), Vec::with_capacity(reached.len()));
    for (cause, effect) in reached {
        let entry = &cause.0.entry;
        let site = if entry.input.is_some() { (None, entry.site.1) } else { entry.site };
        let index = *by_site.entry(site).or_insert(kept.len());
        match kept.get_mut(index) {
            Some((nearest, _)) => absorb(nearest, entry),
            None => kept.push((entry.clone(), stands_for.get(*effect).copied().unwrap_or(0))),
        }
        stands_for.push(index);
    }
    let mut causes = vec![Vec::new(); kept.len()];
    loop {
        let (entry, effect) = kept.pop().expect("the root is kept, and ends the loop");
        let own = causes.pop().unwrap_or_default().into_iter().rev().collect();
        let cause = Cause::new(entry, own, &reached[0].0.0.census);
        match causes.get_mut(effect) {
            Some(siblings) => siblings.push(cause),
            None => return cause,
        }
    }
}

fn absorb(entry: &mut Entry, other: &Entry) {
    entry.is_cut |= other.is_cut;
    let is_same = other.ordinal == entry.ordinal;
    if is_same && other.folded.is_none() {
        return;
    }
    let range =
        |it: &Entry| it.folded.unwrap_or(Folded { times: 1, since: it.time, previous_step: 0, first: it.ordinal });
    let (ours, theirs) = (range(entry), range(other));
    let first = ours.first.min(theirs.first);
    entry.folded = Some(Folded {
        times: (ours.first + ours.times).max(theirs.first + theirs.times) - first,
        since: ours.since.min(theirs.since),
        previous_step: ours.previous_step.max(if is_same { theirs.previous_step } else { other.step }),
        first,
    });
}
