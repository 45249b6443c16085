//! The signature of each tracked interaction, and which of them are flawed.
//!
//! A signature is the XOR of the random keys of the rows that hold the interaction. Equal sets of
//! rows always give equal signatures, so a chance collision costs time and never correctness.

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Unique,
    /// Another interaction has the same signature.
    Confused,
    Uncovered,
    Exempt,
}

#[derive(Clone, Copy)]
struct Entry {
    signature: u64,
    /// The next entry in the same bucket.
    next: u32,
    weight: u16,
    status: Status,
}

/// A set of entries, with constant-time removal and random choice.
pub(super) struct Flawed {
    items: Box<[u32]>,
    pub(super) len: usize,
}

impl Flawed {
    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> usize {
        self.items[index] as usize
    }
}

pub(super) struct Ledger {
    entries: Box<[Entry]>,
    /// The first entry of each bucket. Every covered entry that is not exempt is in a bucket.
    buckets: Box<[u32]>,
    mask: u64,
    pub(super) uncovered: Flawed,
    pub(super) confused: Flawed,
    /// Where each flawed entry is in its set.
    places: Box<[u32]>,
    /// The weights of the confused entries, plus twice those of the uncovered ones.
    pub(super) cost: i64,
}

impl Ledger {
    pub(super) fn new(signatures: &[u64], exempt: &[bool], weight: u16) -> Self {
        let count = signatures.len();
        // Most look-ups miss, and a miss is quickest in an empty bucket.
        let sparseness = if count < 1 << 17 { 8 } else { 2 };
        let buckets = (count * sparseness).next_power_of_two();
        let blank = Entry { signature: 0, next: NONE, weight, status: Status::Exempt };
        let flawed = || Flawed { items: vec![0; count].into(), len: 0 };
        let mut ledger = Self {
            entries: vec![blank; count].into(),
            buckets: vec![NONE; buckets].into(),
            mask: buckets as u64 - 1,
            uncovered: flawed(),
            confused: flawed(),
            places: vec![0; count].into(),
            cost: 0,
        };
        let mut id = 0;
        while id < count {
            if !exempt[id] {
                ledger.entries[id].status = Status::Unique;
                ledger.enter(id, signatures[id]);
            }
            id += 1;
        }
        ledger
    }

    #[inline(always)]
    pub(super) fn flaws(&self) -> usize {
        self.uncovered.len + self.confused.len
    }

    /// The `index`th flawed entry.
    #[inline(always)]
    pub(super) fn flaw(&self, index: usize) -> usize {
        if index < self.uncovered.len {
            self.uncovered.get(index)
        } else {
            self.confused.get(index - self.uncovered.len)
        }
    }

    /// Another entry with the signature of `id`.
    pub(super) fn twin(&self, id: usize) -> Option<usize> {
        let twin = self.find(self.entries[id].signature, id as u32, NONE);
        (twin != NONE).then_some(twin as usize)
    }

    /// An entry with `signature`, other than two given ones.
    #[inline(always)]
    fn find(&self, signature: u64, not: u32, nor: u32) -> u32 {
        let mut id = self.buckets[(signature & self.mask) as usize];
        while id != NONE {
            let entry = &self.entries[id as usize];
            if entry.signature == signature && id != not && id != nor {
                break;
            }
            id = entry.next;
        }
        id
    }

    /// How much the cost would fall if the flawed entry `id` got a signature of its own.
    pub(super) fn relief(&self, id: usize) -> i64 {
        let Entry { signature, weight, .. } = self.entries[id];
        if signature == 0 {
            return 2 * weight as i64;
        }
        let twin = self.find(signature, id as u32, NONE);
        let is_freed = self.find(signature, id as u32, twin) == NONE;
        weight as i64 + if is_freed { self.entries[twin as usize].weight as i64 } else { 0 }
    }

    /// The change in cost if `id`, and nothing else, gained or lost the row with `key`.
    #[inline(always)]
    pub(super) fn estimate(&self, id: usize, key: u64) -> i64 {
        let entry = &self.entries[id];
        let change = match entry.status {
            Status::Unique => 0,
            Status::Exempt => return 0,
            Status::Confused | Status::Uncovered => -self.relief(id),
        };
        let signature = entry.signature ^ key;
        if signature == 0 {
            return change + 2 * entry.weight as i64;
        }
        let mut other = self.buckets[(signature & self.mask) as usize];
        while other != NONE {
            let twin = &self.entries[other as usize];
            if twin.signature == signature {
                let spoiled = if matches!(twin.status, Status::Unique) { twin.weight } else { 0 };
                return change + entry.weight as i64 + spoiled as i64;
            }
            other = twin.next;
        }
        change
    }

    /// Makes `id` gain or lose the row with `key`.
    #[inline(always)]
    pub(super) fn toggle(&mut self, id: usize, key: u64) {
        let Entry { signature, next, status, .. } = self.entries[id];
        match status {
            Status::Exempt => return,
            Status::Uncovered => self.clear(id),
            Status::Unique | Status::Confused => {
                let bucket = (signature & self.mask) as usize;
                let mut before = self.buckets[bucket] as usize;
                if before == id {
                    self.buckets[bucket] = next;
                } else {
                    while self.entries[before].next as usize != id {
                        before = self.entries[before].next as usize;
                    }
                    self.entries[before].next = next;
                }
                if matches!(status, Status::Confused) {
                    self.clear(id);
                    let twin = self.find(signature, NONE, NONE);
                    if self.find(signature, twin, NONE) == NONE {
                        self.clear(twin as usize);
                    }
                }
            }
        }
        self.enter(id, signature ^ key);
    }

    /// Files `id`, which is in no bucket and not flawed, under `signature`.
    #[inline(always)]
    fn enter(&mut self, id: usize, signature: u64) {
        self.entries[id].signature = signature;
        if signature == 0 {
            return self.flag(id, Status::Uncovered);
        }
        let bucket = (signature & self.mask) as usize;
        let first = self.buckets[bucket];
        if first != NONE {
            let twin = self.find(signature, NONE, NONE);
            if twin != NONE {
                self.flag(id, Status::Confused);
                if matches!(self.entries[twin as usize].status, Status::Unique) {
                    self.flag(twin as usize, Status::Confused);
                }
            }
        }
        self.entries[id].next = first;
        self.buckets[bucket] = id as u32;
    }

    fn flag(&mut self, id: usize, status: Status) {
        self.entries[id].status = status;
        self.cost += self.penalty(id);
        let set = match status {
            Status::Uncovered => &mut self.uncovered,
            _ => &mut self.confused,
        };
        set.items[set.len] = id as u32;
        self.places[id] = set.len as u32;
        set.len += 1;
    }

    fn clear(&mut self, id: usize) {
        self.cost -= self.penalty(id);
        let set = match self.entries[id].status {
            Status::Uncovered => &mut self.uncovered,
            _ => &mut self.confused,
        };
        set.len -= 1;
        let (place, moved) = (self.places[id], set.items[set.len]);
        set.items[place as usize] = moved;
        self.places[moved as usize] = place;
        self.entries[id].status = Status::Unique;
    }

    #[inline(always)]
    fn penalty(&self, id: usize) -> i64 {
        match self.entries[id].status {
            Status::Confused => self.entries[id].weight as i64,
            Status::Uncovered => 2 * self.entries[id].weight as i64,
            Status::Unique | Status::Exempt => 0,
        }
    }

    #[inline(always)]
    pub(super) fn weight(&self, id: usize) -> u16 {
        self.entries[id].weight
    }

    pub(super) fn set_weight(&mut self, id: usize, weight: u16) {
        self.cost -= self.penalty(id);
        self.entries[id].weight = weight;
        self.cost += self.penalty(id);
    }
}
