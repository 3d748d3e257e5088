//! The calendar and the queues of a simulation, which never allocate once they are made.

/// The times of a fixed set of events, in a tree whose every node holds the earliest below it.
///
/// A node is one word: the bits of a time, which sort as it does, with the last few replaced by its
/// slot. The least of two is then found without a branch, which would be a toss-up. Times that
/// differ only in those bits count as a tie, and the lower slot goes first.
#[derive(Debug, Clone)]
pub(super) struct Calendar {
    /// The root is at 1, and the slots are the second half.
    nodes: Vec<u64>,
    times: Vec<f64>,
}

impl Calendar {
    pub(super) fn new(slots: usize) -> Self {
        let slots = slots.max(1).next_power_of_two();
        Self { nodes: vec![u64::MAX; 2 * slots], times: vec![f64::INFINITY; slots] }
    }

    pub(super) fn clear(&mut self) {
        self.nodes.fill(u64::MAX);
        self.times.fill(f64::INFINITY);
    }

    /// The earliest time, and its slot.
    #[inline]
    pub(super) fn first(&self) -> (f64, usize) {
        let slot = self.nodes[1] as usize & (self.times.len() - 1);
        (self.times[slot], slot)
    }

    /// An infinite time empties the slot.
    #[inline]
    pub(super) fn set(&mut self, slot: usize, time: f64) {
        let slots = self.times.len();
        self.times[slot] = time;

        let mut earliest = time.abs().to_bits() & !(slots as u64 - 1) | slot as u64;
        let mut node = slots + slot;
        while node > 1 {
            self.nodes[node] = earliest;
            earliest = earliest.min(self.nodes[node ^ 1]);
            node /= 2;
        }
        self.nodes[1] = earliest;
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
