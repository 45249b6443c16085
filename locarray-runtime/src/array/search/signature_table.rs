//! The signature of each tracked interaction, and which of those interactions are flawed.
//!
//! Each row has a random key, and an interaction's *signature* is the XOR of the keys of the rows
//! that hold it. So 0 means uncovered, and one XOR adds or removes a row. Equal sets of rows always
//! give equal signatures, so two signatures that agree by chance cost time and never correctness.
//!
//! Each interaction has an *entry*, known by its `id`. The entries are chained into hash buckets by
//! signature, which finds a collision in one look-up.

/// The weight that every entry starts with. It is well above 1 so that whole numbers can raise and
/// lower a weight by a fraction of it.
pub(super) const BASE_WEIGHT: u16 = 16;

/// An uncovered entry costs this many times its weight, which makes it as bad as a colliding pair.
const UNCOVERED_MULTIPLIER: i64 = 2;

/// Most look-ups miss, and a miss is quickest in an empty bucket. So a small table has many buckets
/// for each entry. A large one has few, or it would outgrow the processor's caches.
const SMALL_TABLE_ENTRIES: usize = 1 << 17;
const SMALL_TABLE_BUCKETS_PER_ENTRY: usize = 8;
const LARGE_TABLE_BUCKETS_PER_ENTRY: usize = 2;

/// Stands for no entry. `Option<u32>` would take twice the room.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
enum Status {
    Unique,
    /// Another entry has the same signature.
    Colliding,
    Uncovered,
    /// Never flawed, and in no bucket.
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

/// The entries with one kind of flaw, in no order, so that one can be drawn at random.
pub(super) struct FlawList {
    /// The first `len` are in use.
    ids: Box<[u32]>,
    pub(super) len: usize,
}

impl FlawList {
    fn with_capacity(capacity: usize) -> Self {
        Self {
            ids: vec![0; capacity].into(),
            len: 0,
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> usize {
        self.ids[index] as usize
    }
}

pub(super) struct SignatureTable {
    entries: Box<[Entry]>,
    /// The first entry of each bucket. Every unique or colliding entry is in a bucket.
    buckets: Box<[u32]>,
    /// The bits of a signature that choose its bucket.
    bucket_mask: u64,
    pub(super) uncovered: FlawList,
    pub(super) colliding: FlawList,
    /// Where each flawed entry is in its list, so that it can be removed at once.
    list_positions: Box<[u32]>,
    /// What a repair minimises: the sum of every entry's penalty.
    pub(super) cost: i64,
}

impl SignatureTable {
    /// A table with an entry for each of `signatures`. `exempt` has the same length.
    pub(super) fn new(signatures: &[u64], exempt: &[bool]) -> Self {
        let count = signatures.len();
        let buckets_per_entry = if count < SMALL_TABLE_ENTRIES {
            SMALL_TABLE_BUCKETS_PER_ENTRY
        } else {
            LARGE_TABLE_BUCKETS_PER_ENTRY
        };
        let bucket_count = (count * buckets_per_entry).next_power_of_two();
        let exempt_entry = Entry {
            signature: 0,
            next: NONE,
            weight: BASE_WEIGHT,
            status: Status::Exempt,
        };
        let mut table = Self {
            entries: vec![exempt_entry; count].into(),
            buckets: vec![NONE; bucket_count].into(),
            bucket_mask: bucket_count as u64 - 1,
            uncovered: FlawList::with_capacity(count),
            colliding: FlawList::with_capacity(count),
            list_positions: vec![0; count].into(),
            cost: 0,
        };

        let mut id = 0;
        while id < count {
            if !exempt[id] {
                table.entries[id].status = Status::Unique;
                table.insert(id, signatures[id]);
            }
            id += 1;
        }
        table
    }

    #[inline(always)]
    pub(super) fn flaw_count(&self) -> usize {
        self.uncovered.len + self.colliding.len
    }

    /// The `index`th flawed entry.
    #[inline(always)]
    pub(super) fn flaw(&self, index: usize) -> usize {
        if index < self.uncovered.len {
            self.uncovered.get(index)
        } else {
            self.colliding.get(index - self.uncovered.len)
        }
    }

    /// An entry that `id` collides with.
    pub(super) fn collides_with(&self, id: usize) -> Option<usize> {
        match self.find(self.entries[id].signature, id as u32, NONE) {
            NONE => None,
            other => Some(other as usize),
        }
    }

    /// An entry with `signature` other than the two to skip, or else [`NONE`].
    #[inline(always)]
    fn find(&self, signature: u64, skip: u32, also_skip: u32) -> u32 {
        let mut id = self.buckets[(signature & self.bucket_mask) as usize];
        while id != NONE {
            let entry = &self.entries[id as usize];
            if entry.signature == signature && id != skip && id != also_skip {
                break;
            }
            id = entry.next;
        }
        id
    }

    /// How much the cost would fall if the flawed entry `id` got a signature of its own.
    pub(super) fn gain_if_fixed(&self, id: usize) -> i64 {
        let signature = self.entries[id].signature;
        let weight = self.entries[id].weight as i64;
        if signature == 0 {
            return UNCOVERED_MULTIPLIER * weight;
        }

        // The other entry becomes unique too, unless a third has the same signature.
        let other = self.find(signature, id as u32, NONE);
        if self.find(signature, id as u32, other) == NONE {
            weight + self.entries[other as usize].weight as i64
        } else {
            weight
        }
    }

    /// The change in cost if `id`, and nothing else, gained or lost the row with `key`.
    #[inline(always)]
    pub(super) fn estimate_toggle(&self, id: usize, key: u64) -> i64 {
        let entry = &self.entries[id];
        let change = match entry.status {
            Status::Unique => 0,
            Status::Exempt => return 0,
            Status::Colliding | Status::Uncovered => -self.gain_if_fixed(id),
        };
        let signature = entry.signature ^ key;
        if signature == 0 {
            return change + UNCOVERED_MULTIPLIER * entry.weight as i64;
        }

        // This is the search's innermost loop, so it is spared the tests that `find` makes.
        let mut other_id = self.buckets[(signature & self.bucket_mask) as usize];
        while other_id != NONE {
            let other = &self.entries[other_id as usize];
            if other.signature == signature {
                return match other.status {
                    Status::Unique => change + entry.weight as i64 + other.weight as i64,
                    // The other entry's collision is in the cost already.
                    _ => change + entry.weight as i64,
                };
            }
            other_id = other.next;
        }
        change
    }

    /// Makes `id` gain or lose the row with `key`.
    #[inline(always)]
    pub(super) fn toggle(&mut self, id: usize, key: u64) {
        let entry = &self.entries[id];
        let signature = entry.signature;
        match entry.status {
            Status::Exempt => return,
            Status::Uncovered => self.mark_unique(id),
            Status::Unique => self.unlink(id, signature, entry.next),
            Status::Colliding => {
                self.unlink(id, signature, entry.next);
                self.mark_unique(id);
                // If just one entry is left with the old signature, it collides no longer.
                let other = self.find(signature, NONE, NONE);
                if self.find(signature, other, NONE) == NONE {
                    self.mark_unique(other as usize);
                }
            }
        }
        self.insert(id, signature ^ key);
    }

    /// Takes `id` out of the bucket for `signature`, in which `next` follows it.
    #[inline(always)]
    fn unlink(&mut self, id: usize, signature: u64, next: u32) {
        let bucket = &mut self.buckets[(signature & self.bucket_mask) as usize];
        let mut previous = *bucket as usize;
        if previous == id {
            *bucket = next;
            return;
        }
        while self.entries[previous].next as usize != id {
            previous = self.entries[previous].next as usize;
        }
        self.entries[previous].next = next;
    }

    /// Gives `signature` to `id`, which must be in no bucket and no list of flaws.
    #[inline(always)]
    fn insert(&mut self, id: usize, signature: u64) {
        self.entries[id].signature = signature;
        if signature == 0 {
            self.mark_flawed(id, Status::Uncovered);
            return;
        }

        let bucket = (signature & self.bucket_mask) as usize;
        let first = self.buckets[bucket];
        if first != NONE {
            let other = self.find(signature, NONE, NONE);
            if other != NONE {
                self.mark_flawed(id, Status::Colliding);
                if let Status::Unique = self.entries[other as usize].status {
                    self.mark_flawed(other as usize, Status::Colliding);
                }
            }
        }
        self.entries[id].next = first;
        self.buckets[bucket] = id as u32;
    }

    fn mark_flawed(&mut self, id: usize, status: Status) {
        self.entries[id].status = status;
        self.cost += self.penalty(id);

        let list = match status {
            Status::Uncovered => &mut self.uncovered,
            Status::Colliding => &mut self.colliding,
            Status::Unique | Status::Exempt => unreachable!("this status is no flaw"),
        };
        list.ids[list.len] = id as u32;
        self.list_positions[id] = list.len as u32;
        list.len += 1;
    }

    fn mark_unique(&mut self, id: usize) {
        self.cost -= self.penalty(id);

        let list = match self.entries[id].status {
            Status::Uncovered => &mut self.uncovered,
            Status::Colliding => &mut self.colliding,
            Status::Unique | Status::Exempt => unreachable!("only a flawed entry is in a list"),
        };
        // The last entry of the list fills the gap.
        list.len -= 1;
        let gap = self.list_positions[id];
        let last = list.ids[list.len];
        list.ids[gap as usize] = last;
        self.list_positions[last as usize] = gap;

        self.entries[id].status = Status::Unique;
    }

    /// What `id` adds to the cost.
    #[inline(always)]
    fn penalty(&self, id: usize) -> i64 {
        let entry = &self.entries[id];
        match entry.status {
            Status::Colliding => entry.weight as i64,
            Status::Uncovered => UNCOVERED_MULTIPLIER * entry.weight as i64,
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
