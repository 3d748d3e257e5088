//! The calendar and the queues of a simulation, which never allocate once they are made.

/// The times of a fixed set of events, in a tree whose every node holds the earliest below it.
#[derive(Debug, Clone)]
pub(super) struct Calendar {
    /// The root is at 1, and the slots are the second half.
    nodes: Vec<(f64, usize)>,
}

impl Calendar {
    pub(super) fn new(slots: usize) -> Self {
        Self { nodes: vec![(f64::INFINITY, 0); 2 * slots.max(1).next_power_of_two()] }
    }

    pub(super) fn clear(&mut self) {
        self.nodes.fill((f64::INFINITY, 0));
    }

    /// The earliest time, and its slot.
    #[inline]
    pub(super) fn first(&self) -> (f64, usize) {
        self.nodes[1]
    }

    /// An infinite time empties the slot.
    #[inline]
    pub(super) fn set(&mut self, slot: usize, time: f64) {
        let mut node = self.nodes.len() / 2 + slot;
        self.nodes[node] = (time, slot);
        while node > 1 {
            // Which side wins is a toss-up, so it is picked by arithmetic and not by a branch.
            let left = node & !1;
            let winner = left + usize::from(self.nodes[left + 1].0 < self.nodes[left].0);
            node /= 2;
            self.nodes[node] = self.nodes[winner];
        }
    }
}

/// Queues of parts, each of which is in at most one. They are rings through a head of their own.
#[derive(Debug, Clone)]
pub(super) struct Queues {
    parts: usize,
    /// The one before and the one after, of each part and then of each head.
    links: Vec<[usize; 2]>,
}

impl Queues {
    pub(super) fn new(parts: usize, queues: usize) -> Self {
        Self { parts, links: vec![[0; 2]; parts + queues] }
    }

    pub(super) fn clear(&mut self) {
        self.links.iter_mut().enumerate().for_each(|(own, links)| *links = [own; 2]);
    }

    pub(super) fn push(&mut self, queue: usize, part: usize) {
        let head = self.parts + queue;
        let last = self.links[head][0];
        self.links[part] = [last, head];
        self.links[last][1] = part;
        self.links[head][0] = part;
    }

    pub(super) fn remove(&mut self, part: usize) {
        let [before, after] = std::mem::replace(&mut self.links[part], [part; 2]);
        if before != part {
            self.links[before][1] = after;
            self.links[after][0] = before;
        }
    }

    pub(super) fn pop(&mut self, queue: usize) -> Option<usize> {
        let first = self.links[self.parts + queue][1];
        (first < self.parts).then(|| {
            self.remove(first);
            first
        })
    }
}
