//! A SAT solver that decides literals in the order in which they are wished for.
//!
//! Its solution has each wish that can hold beside the earlier ones that do. `batsat` chooses its
//! own order, so it would need one question for each wish. This is plain conflict-driven clause
//! learning, with two watched literals, and with no restarts or activities as they change the order.

/// Twice a variable's number, plus one for its negation.
pub(super) type Literal = u32;

/// The most conflicts for one list of wishes. A fixed order is poor on hard constraints, which are
/// left to `batsat`.
const MAX_CONFLICTS: u32 = 2_000;
/// Learnt clauses are forgotten once they have so many literals, as each slows every solution.
const MAX_LEARNT_LITERALS: usize = 50_000;

/// The reason for a decision, or for a literal that holds in every solution.
const NO_REASON: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Watch {
    /// Where the clause is in [`OrderedSolver::clauses`].
    clause: u32,
    /// Another literal of the clause. If it is true, the clause need not be read.
    blocker: Literal,
}

#[derive(Clone, Copy)]
struct Decision {
    /// Its position among the wishes.
    wish: usize,
    /// The length of the trail before it.
    trail_len: usize,
}

#[derive(Clone)]
pub(super) struct OrderedSolver {
    /// End to end, each after its length. The first two literals of a clause are watched.
    clauses: Vec<u32>,
    learnt_start: usize,
    /// For each literal, the clauses to look at when it becomes false.
    watches: Box<[Vec<Watch>]>,
    is_true: Box<[bool]>,
    /// For each variable that has a value, the clause that forced it and the decisions before it.
    reasons: Box<[u32]>,
    levels: Box<[u32]>,
    /// The true literals in order, of which the first `propagated` have had their watches read.
    trail: Vec<Literal>,
    propagated: usize,
    decisions: Vec<Decision>,
    wishes: Vec<Literal>,
    conflicts: u32,
    is_contradictory: bool,
    /// The watches read so far, as a measure of time.
    pub(super) steps: u64,
}

impl OrderedSolver {
    pub(super) fn new(variables: usize) -> Self {
        Self {
            clauses: Vec::new(),
            learnt_start: 0,
            watches: vec![Vec::new(); 2 * variables].into(),
            is_true: vec![false; 2 * variables].into(),
            reasons: vec![NO_REASON; variables].into(),
            levels: vec![0; variables].into(),
            trail: Vec::new(),
            propagated: 0,
            decisions: Vec::new(),
            wishes: Vec::new(),
            conflicts: 0,
            is_contradictory: false,
            steps: 0,
        }
    }

    /// Adds a clause, before any wish.
    pub(super) fn require(&mut self, mut literals: Vec<Literal>) {
        if literals.iter().any(|&literal| self.is_true(literal)) {
            return;
        }
        literals.retain(|&literal| !self.is_false(literal));
        literals.sort_unstable();
        literals.dedup();
        match literals[..] {
            [] => self.is_contradictory = true,
            [only] => {
                self.assign(only, NO_REASON);
                self.is_contradictory |= self.propagate().is_some();
            }
            _ => drop(self.attach(&literals)),
        }
        self.learnt_start = self.clauses.len();
    }

    /// Drops all wishes.
    pub(super) fn start_again(&mut self) {
        self.undo_from(0);
        self.wishes.clear();
        self.conflicts = 0;
        if self.clauses.len() - self.learnt_start > MAX_LEARNT_LITERALS {
            self.clauses.truncate(self.learnt_start);
            for watches in &mut self.watches {
                watches.retain(|watch| (watch.clause as usize) < self.learnt_start);
            }
        }
    }

    /// Whether there is no solution, or these wishes have been too hard. Then nothing else holds.
    pub(super) fn has_failed(&self) -> bool {
        self.is_contradictory || self.conflicts > MAX_CONFLICTS
    }

    /// Whether the wishes so far plainly make `literal` true. A later wish can show that an earlier
    /// one cannot hold, so this is final only once every variable has a value.
    #[inline(always)]
    pub(super) fn is_true(&self, literal: Literal) -> bool {
        self.is_true[literal as usize]
    }

    /// Whether the wishes so far plainly rule `literal` out.
    #[inline(always)]
    pub(super) fn is_false(&self, literal: Literal) -> bool {
        self.is_true[literal as usize ^ 1]
    }

    pub(super) fn wish(&mut self, literal: Literal) {
        let mut next = self.wishes.len();
        self.wishes.push(literal);
        self.steps += 1;
        while next < self.wishes.len() && !self.has_failed() {
            let wish = self.wishes[next];
            next += 1;
            if self.is_true(wish) || self.is_false(wish) {
                continue;
            }
            self.decisions.push(Decision {
                wish: next - 1,
                trail_len: self.trail.len(),
            });
            self.assign(wish, NO_REASON);

            while let Some(broken) = self.propagate() {
                if self.decisions.is_empty() {
                    self.is_contradictory = true;
                    return;
                }
                next = self.learn_from(broken);
            }
        }
    }

    #[inline(always)]
    fn assign(&mut self, literal: Literal, reason: u32) {
        self.is_true[literal as usize] = true;
        self.reasons[literal as usize / 2] = reason;
        self.levels[literal as usize / 2] = self.decisions.len() as u32;
        self.trail.push(literal);
    }

    fn attach(&mut self, literals: &[Literal]) -> u32 {
        let clause = self.clauses.len() as u32;
        self.clauses.push(literals.len() as u32);
        self.clauses.extend_from_slice(literals);
        for (watched, blocker) in [(literals[0], literals[1]), (literals[1], literals[0])] {
            self.watches[watched as usize].push(Watch { clause, blocker });
        }
        clause
    }

    /// Assigns all that the clauses force, unless one of them breaks, which is returned.
    fn propagate(&mut self) -> Option<u32> {
        let mut broken = None;
        while broken.is_none() && self.propagated < self.trail.len() {
            let falsified = self.trail[self.propagated] ^ 1;
            self.propagated += 1;

            let mut watches = std::mem::take(&mut self.watches[falsified as usize]);
            self.steps += watches.len() as u64;
            let mut index = 0;
            while broken.is_none() && index < watches.len() {
                let Watch { clause, blocker } = watches[index];
                if self.is_true(blocker) {
                    index += 1;
                    continue;
                }
                let Some(last_hope) = self.move_watch(clause, falsified) else {
                    watches.swap_remove(index);
                    continue;
                };
                watches[index].blocker = last_hope;
                index += 1;
                if self.is_false(last_hope) {
                    broken = Some(clause);
                } else if !self.is_true(last_hope) {
                    self.assign(last_hope, clause);
                }
            }
            self.watches[falsified as usize] = watches;
        }
        broken
    }

    /// Has `clause` watch another literal than `falsified`. If it cannot, or need not, this returns
    /// its other watched literal.
    #[inline(always)]
    fn move_watch(&mut self, clause: u32, falsified: Literal) -> Option<Literal> {
        let start = clause as usize + 1;
        let end = start + self.clauses[clause as usize] as usize;
        let literals = &mut self.clauses[start..end];
        if literals[0] == falsified {
            literals.swap(0, 1);
        }
        let blocker = literals[0];
        if self.is_true[blocker as usize] {
            return Some(blocker);
        }

        let mut index = 2;
        while index < literals.len() {
            if !self.is_true[literals[index] as usize ^ 1] {
                literals.swap(1, index);
                self.watches[literals[1] as usize].push(Watch { clause, blocker });
                return None;
            }
            index += 1;
        }
        Some(blocker)
    }

    /// Learns a clause from the `broken` one, and goes back to where that forces a literal. Returns
    /// the position of the first wish that has to be made again.
    fn learn_from(&mut self, broken: u32) -> usize {
        self.conflicts += 1;
        let mut learnt = self.explain(broken);

        let mut level = 0;
        for index in 1..learnt.len() {
            let own_level = self.levels[learnt[index] as usize / 2] as usize;
            if own_level > level {
                level = own_level;
                learnt.swap(1, index);
            }
        }
        let first_undone = self.decisions[level].wish;
        self.undo_from(level);
        let reason = if learnt.len() == 1 {
            NO_REASON
        } else {
            self.attach(&learnt)
        };
        self.assign(learnt[0], reason);
        first_undone
    }

    /// Resolves `broken` with reasons, until it has one literal of the last decision's level: the
    /// first unique implication point. That literal comes first.
    fn explain(&self, broken: u32) -> Vec<Literal> {
        let mut is_seen = vec![false; self.levels.len()];
        let mut learnt = vec![0];
        let mut unresolved = 0;
        let mut position = self.trail.len();
        let mut clause = broken as usize;
        loop {
            for &literal in &self.clauses[clause + 1..][..self.clauses[clause] as usize] {
                let variable = literal as usize / 2;
                let level = self.levels[variable] as usize;
                if std::mem::replace(&mut is_seen[variable], true) || level == 0 {
                    continue;
                }
                if level == self.decisions.len() {
                    unresolved += 1;
                } else {
                    learnt.push(literal);
                }
            }

            position -= 1;
            while !is_seen[self.trail[position] as usize / 2] {
                position -= 1;
            }
            unresolved -= 1;
            if unresolved == 0 {
                learnt[0] = self.trail[position] ^ 1;
                return learnt;
            }
            clause = self.reasons[self.trail[position] as usize / 2] as usize;
        }
    }

    /// Undoes the decision at this position, and all after it.
    fn undo_from(&mut self, decision: usize) {
        let Some(&Decision { trail_len, .. }) = self.decisions.get(decision) else {
            return;
        };
        for &literal in &self.trail[trail_len..] {
            self.is_true[literal as usize] = false;
        }
        self.trail.truncate(trail_len);
        self.propagated = trail_len;
        self.decisions.truncate(decision);
    }
}
