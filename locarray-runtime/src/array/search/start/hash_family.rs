//! Finds covering perfect hash families (Sherwood, Martirosyan and Colbourn, 2006).
//!
//! A *family* gives each column a point of a projective space over a finite field, in each of a few
//! *blocks*. A block stands for q^t rows: one for each vector, whose cells are its products with the
//! points. Those rows cover any t columns whose points are in no one hyperplane. So the search is
//! among a few hundred cells, where the array has many thousands.

use super::field::Field;
use crate::array::search::bits::{self, BitMatrix};
use crate::array::search::space::next_combination;
use crate::array::search::worker::Worker;

/// The table of hyperplanes grows with the square of this.
const MAX_POINTS: usize = 4096;
/// The search gives up after this many moves with no gain, over the square of the uncovered sets.
/// So it is patient only where it is close.
const PATIENCE: usize = 400_000;
/// A cell that has changed stays for this many moves.
const TABU_MOVES: usize = 2;

/// For each block, the coordinates of each column's point.
pub(super) type Family = Vec<Vec<Vec<usize>>>;

pub(super) struct Geometry<'a> {
    field: &'a Field,
    strength: usize,
    /// The vectors whose first coordinate that is not 0 is 1. Each also stands for a hyperplane.
    points: Vec<Vec<usize>>,
    /// For each point, the hyperplanes through it. By symmetry, these are also a hyperplane's points.
    incidence: BitMatrix,
}

impl<'a> Geometry<'a> {
    /// `None` if it has too many points.
    pub(super) fn new(field: &'a Field, strength: usize) -> Option<Self> {
        let vectors = field.size().checked_pow(strength as u32)?;
        if (vectors - 1) / (field.size() - 1) > MAX_POINTS {
            return None;
        }
        let points: Vec<Vec<usize>> = (0..vectors)
            .map(|number| field.vector(number, strength))
            .filter(|vector| vector.iter().find(|&&x| x != 0) == Some(&1))
            .collect();
        let mut incidence = BitMatrix::new(points.len(), points.len());
        for (a, first) in points.iter().enumerate() {
            for (b, second) in points[..=a].iter().enumerate() {
                if field.dot(first, second) == 0 {
                    incidence.insert(a, b);
                    incidence.insert(b, a);
                }
            }
        }
        Some(Self {
            field,
            strength,
            points,
            incidence,
        })
    }

    /// A family in which every t of so many `columns` are covered, if one is found before `worker`
    /// is finished.
    pub(super) fn find(
        &self,
        blocks: usize,
        columns: usize,
        worker: &mut Worker,
    ) -> Option<Family> {
        let mut cells = vec![Vec::new(); blocks];
        for block in &mut cells {
            block.resize_with(columns, || worker.random.below(self.points.len()));
        }
        if self.strength == 3 && columns <= self.points.len() {
            // No three points of a Singer cycle are in a line both forwards and backwards (Raaphorst,
            // Moura and Stevens, 2014). No search finds nearly so many columns.
            cells[0] = self.singer_cycle()[..columns].to_vec();
            cells[1] = cells[0].iter().rev().copied().collect();
        }

        let mut repair = Repair::new(self, cells);
        let (mut fewest, mut idle_moves) = (usize::MAX, 0);
        while !repair.uncovered.is_empty() {
            idle_moves += 1;
            if repair.uncovered.len() < fewest {
                (fewest, idle_moves) = (repair.uncovered.len(), 0);
            }
            if idle_moves > columns + PATIENCE / fewest.pow(2) || worker.is_finished() {
                return None;
            }
            repair.make_move(worker);
        }
        let coordinates = |block: Vec<usize>| {
            block
                .iter()
                .map(|&point| self.points[point].clone())
                .collect()
        };
        Some(repair.cells.into_iter().map(coordinates).collect())
    }

    /// All points, in the order in which a linear recurrence meets them.
    fn singer_cycle(&self) -> Vec<usize> {
        let field = self.field;
        let cycle_of = |number: usize| {
            let coefficients = field.vector(number, self.strength);
            let mut state = self.points[0].clone();
            let mut cycle = Vec::new();
            while let Some(point) = self.point_of(&state).filter(|point| !cycle.contains(point)) {
                cycle.push(point);
                state.push(field.dot(&coefficients, &state));
                state.remove(0);
            }
            cycle
        };
        (1..)
            .map(cycle_of)
            .find(|cycle| cycle.len() == self.points.len())
            .expect("every field has a primitive polynomial of every degree")
    }

    /// `None` for the vector of zeros.
    fn point_of(&self, vector: &[usize]) -> Option<usize> {
        let inverse = self.field.inverse(*vector.iter().find(|&&x| x != 0)?);
        let scaled: Vec<usize> = vector
            .iter()
            .map(|&x| self.field.multiply(x, inverse))
            .collect();
        self.points.binary_search(&scaled).ok()
    }

    /// The hyperplanes through all of `points`.
    fn through(&self, points: impl Iterator<Item = usize> + Clone) -> impl Iterator<Item = usize> {
        let words = 0..self.incidence[0].len();
        bits::members(words.map(move |word| {
            points
                .clone()
                .fold(u64::MAX, |all, point| all & self.incidence[point][word])
        }))
    }
}

/// A weighted local search, as for the arrays themselves.
struct Repair<'a> {
    geometry: &'a Geometry<'a>,
    /// For each block, each column's point.
    cells: Vec<Vec<usize>>,
    /// Every set of t columns.
    sets: Vec<ColumnSet>,
    /// For each column, the positions of its sets.
    sets_of: Vec<Vec<u32>>,
    uncovered: Vec<u32>,
    /// The cells that changed last.
    tabu: Vec<(usize, usize)>,
}

struct ColumnSet {
    columns: Box<[usize]>,
    /// A bit for each block that covers it.
    blocks: u64,
    weight: i64,
}

impl<'a> Repair<'a> {
    fn new(geometry: &'a Geometry, cells: Vec<Vec<usize>>) -> Self {
        let mut repair = Self {
            geometry,
            sets: Vec::new(),
            sets_of: vec![Vec::new(); cells[0].len()],
            uncovered: Vec::new(),
            tabu: Vec::new(),
            cells,
        };
        let mut columns: Box<[usize]> = (0..geometry.strength).collect();
        loop {
            let position = repair.sets.len() as u32;
            columns
                .iter()
                .for_each(|&column| repair.sets_of[column].push(position));
            let blocks = (0..repair.cells.len())
                .map(|block| repair.bit(block, &columns))
                .sum();
            if blocks == 0 {
                repair.uncovered.push(position);
            }
            repair.sets.push(ColumnSet {
                columns: columns.clone(),
                blocks,
                weight: 1,
            });
            if !next_combination(&mut columns, repair.sets_of.len()) {
                return repair;
            }
        }
    }

    /// The bit of `block`, if it covers `columns`.
    fn bit(&self, block: usize, columns: &[usize]) -> u64 {
        let points = columns.iter().map(|&column| self.cells[block][column]);
        u64::from(self.geometry.through(points).next().is_none()) << block
    }

    /// Makes the best change to any cell of a random uncovered set.
    fn make_move(&mut self, worker: &mut Worker) {
        let target = worker.random.pick(&self.uncovered) as usize;
        let mut best = None;
        for block in 0..self.cells.len() {
            for &column in &self.sets[target].columns {
                if self.tabu.contains(&(block, column)) {
                    continue;
                }
                let costs = self.costs(block, column);
                worker.work += (self.sets_of[column].len() + costs.len()) as u64;
                let old = self.cells[block][column];
                let start = worker.random.below(costs.len());
                let others = (start..costs.len())
                    .chain(0..start)
                    .filter(|&point| point != old);
                let point = others
                    .min_by_key(|&point| costs[point])
                    .expect("there are three points at least");
                let change = (
                    costs[point] - costs[old],
                    worker.random.bits(),
                    block,
                    column,
                    point,
                );
                best = Some(best.map_or(change, |best| change.min(best)));
            }
        }
        let (rise, _, block, column, point) = best.expect("a set has more cells than are tabu");
        if rise >= 0 {
            self.sets[target].weight += 1;
        }
        self.set_cell(block, column, point);
        self.tabu.insert(0, (block, column));
        self.tabu.truncate(TABU_MOVES);
    }

    /// For each point, the weight of the sets that it would leave uncovered in this cell, apart from
    /// those that no point would cover.
    fn costs(&self, block: usize, column: usize) -> Vec<i64> {
        let geometry = self.geometry;
        let mut costs = vec![0; geometry.points.len()];
        for &position in &self.sets_of[column] {
            let set = &self.sets[position as usize];
            if set.blocks & !(1 << block) != 0 {
                continue;
            }
            let others = set.columns.iter().filter(|&&other| other != column);
            let mut hyperplanes = geometry.through(others.map(|&other| self.cells[block][other]));
            if let (Some(only), None) = (hyperplanes.next(), hyperplanes.next()) {
                for point in bits::members(geometry.incidence[only].iter().copied()) {
                    costs[point] += set.weight;
                }
            }
        }
        costs
    }

    fn set_cell(&mut self, block: usize, column: usize, point: usize) {
        self.cells[block][column] = point;
        for &position in &self.sets_of[column] {
            let set = &self.sets[position as usize];
            let blocks = set.blocks & !(1 << block) | self.bit(block, &set.columns);
            if blocks == 0 && set.blocks != 0 {
                self.uncovered.push(position);
            }
            self.sets[position as usize].blocks = blocks;
        }
        self.uncovered
            .retain(|&position| self.sets[position as usize].blocks == 0);
    }
}
