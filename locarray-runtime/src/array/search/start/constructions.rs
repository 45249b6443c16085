//! Covering arrays for more large factors than an orthogonal array has columns.
//!
//! Each is a few orthogonal arrays, one above another, in which a factor has different columns. At
//! strength 2 that is their product, and above it a [hash family](super::hash_family).

use super::field::Field;
use super::hash_family::{Family, Geometry};
use super::orthogonal::{large_factors, valid_rows_with};
use crate::Error;
use crate::array::search::space::Space;
use crate::array::search::worker::Worker;
use crate::model::Row;

/// A family notes its blocks in the bits of a word. Far fewer already lose to the usual search.
const MAX_BLOCKS: usize = 64;

pub(in crate::array::search) struct Construction {
    field: Field,
    strength: usize,
    /// The factor of each column.
    factors: Vec<usize>,
    /// The next array has fewer blocks than this.
    blocks: usize,
}

impl Construction {
    /// `None` if one orthogonal array will do.
    pub(in crate::array::search) fn for_space(space: &Space) -> Option<Self> {
        let (position, count) = large_factors(space)?;
        let scope = &space.scopes[position];
        let field = Field::at_least(space.levels[scope.factors[0]]);
        (count > field.size().max(scope.strength) + 1).then(|| Self {
            field,
            strength: scope.strength,
            factors: scope.factors[..count].to_vec(),
            blocks: MAX_BLOCKS,
        })
    }

    /// No array from [`Construction::next_rows`] has fewer rows.
    pub(in crate::array::search) fn least_size(&self) -> usize {
        self.size(self.least_blocks())
    }

    fn least_blocks(&self) -> usize {
        if self.strength > 2 {
            return 2;
        }
        let order = self.field.size();
        let has_room =
            |&blocks: &usize| (order + blocks) * order.pow(blocks as u32 - 1) >= self.factors.len();
        (2..).find(has_room).expect("the room grows without end")
    }

    fn size(&self, blocks: usize) -> usize {
        let order = self.field.size();
        let shared = if self.strength == 2 { order } else { 1 };
        let own = order.saturating_pow(self.strength as u32) - shared;
        own.saturating_mul(blocks).saturating_add(shared)
    }

    /// Valid rows from a construction that is smaller than the best array, and than any earlier one.
    /// They begin with the included rows, and may still have flaws.
    pub(in crate::array::search) fn next_rows(
        &mut self,
        worker: &mut Worker,
    ) -> Result<Option<Vec<Row>>, Error> {
        let mut smaller =
            (self.least_blocks()..self.blocks).filter(|&blocks| worker.wants(self.size(blocks)));
        let blocks = if self.strength == 2 {
            smaller.next()
        } else {
            smaller.next_back()
        };
        let Some(blocks) = blocks else {
            return Ok(None);
        };
        self.blocks = blocks;

        let cells = if self.strength == 2 {
            self.product(blocks)
        } else {
            let geometry = Geometry::new(&self.field, self.strength);
            match geometry.and_then(|geometry| geometry.find(blocks, self.factors.len(), worker)) {
                Some(family) => self.rows_of(&family, 1),
                None => return Ok(None),
            }
        };
        valid_rows_with(cells.into_iter(), &self.factors, worker).map(Some)
    }

    /// The product of partitioned covering arrays, of Colbourn, Martirosyan, Mullen, Shasha, Sherwood
    /// and Yucas (2006). Columns differ in some block. In at most one is their point at infinity,
    /// and that lets the blocks share their first q rows.
    fn product(&self, blocks: usize) -> Vec<Vec<usize>> {
        let order = self.field.size();
        let finite = |count: usize| {
            (0..order.pow(count as u32)).map(move |number| self.field.vector(number, count))
        };
        let mut columns: Vec<Vec<Option<usize>>> = Vec::new();
        columns.extend(finite(blocks).map(|slopes| slopes.into_iter().map(Some).collect()));
        for at_infinity in 0..blocks {
            for slopes in finite(blocks - 1) {
                let mut column: Vec<Option<usize>> = slopes.into_iter().map(Some).collect();
                column.insert(at_infinity, None);
                columns.push(column);
            }
        }
        columns.truncate(self.factors.len());

        let mut family = vec![Vec::new(); blocks];
        for column in &columns {
            for (block, slope) in family.iter_mut().zip(column) {
                block.push(slope.map_or(vec![1, 0], |slope| vec![slope, 1]));
            }
        }
        let mut rows = self.rows_of(&family, order);
        for value in 1..order {
            let cell = |column: &Vec<_>| if column.contains(&None) { 0 } else { value };
            rows.push(columns.iter().map(cell).collect());
        }
        rows
    }

    /// A row of zeros, and then each block's rows from the vector with the number `first` on.
    fn rows_of(&self, family: &Family, first: usize) -> Vec<Vec<usize>> {
        let mut rows = vec![vec![0; self.factors.len()]];
        for block in family {
            for number in first..self.field.size().pow(self.strength as u32) {
                let vector = self.field.vector(number, self.strength);
                rows.push(
                    block
                        .iter()
                        .map(|point| self.field.dot(point, &vector))
                        .collect(),
                );
            }
        }
        rows
    }
}
