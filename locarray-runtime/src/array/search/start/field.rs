//! Arithmetic in the finite field of q elements, where q is a power of a prime p.
//!
//! An element is a number below q, whose digits in base p are the coefficients of a polynomial.

pub(super) struct Field {
    prime: usize,
    /// The powers of a primitive element, from the 0th on. They are all the elements but 0.
    powers: Vec<usize>,
    /// The position in `powers` of each element but 0.
    logarithms: Vec<usize>,
}

impl Field {
    /// The smallest field with at least `size` elements.
    pub(super) fn at_least(size: usize) -> Self {
        (size.max(2)..)
            .find_map(Self::of_size)
            .expect("there is no largest prime")
    }

    /// `None` unless `size` is a power of a prime.
    fn of_size(size: usize) -> Option<Self> {
        let prime = (2..=size).find(|divisor| size % divisor == 0)?;
        if prime.pow(size.ilog(prime)) != size {
            return None;
        }

        let mut field = Self {
            prime,
            powers: Vec::new(),
            logarithms: vec![0; size],
        };
        field.powers = (1..size).find_map(|overflow| field.powers_of_x(overflow))?;
        for (logarithm, &element) in field.powers.iter().enumerate() {
            field.logarithms[element] = logarithm;
        }
        Some(field)
    }

    /// The powers of x, where the first that has too many digits is taken to equal `overflow`.
    /// `None` unless they are all the elements but 0, which is what makes this a field.
    fn powers_of_x(&self, overflow: usize) -> Option<Vec<usize>> {
        let size = self.size();
        let mut powers = Vec::new();
        let mut power = 1;
        while powers.len() < size {
            powers.push(power);
            let shifted = power * self.prime;
            power = self.add_multiple(shifted % size, overflow, shifted / size);
            if power == 1 {
                break;
            }
        }
        (powers.len() == size - 1).then_some(powers)
    }

    pub(super) fn size(&self) -> usize {
        self.logarithms.len()
    }

    pub(super) fn add(&self, a: usize, b: usize) -> usize {
        self.add_multiple(a, b, 1)
    }

    /// `a` with `b` added to it so many `times`, digit by digit and with no carry.
    fn add_multiple(&self, mut a: usize, mut b: usize, times: usize) -> usize {
        let mut sum = 0;
        let mut place = 1;
        while a > 0 || b > 0 {
            sum += (a + b * times) % self.prime * place;
            a /= self.prime;
            b /= self.prime;
            place *= self.prime;
        }
        sum
    }

    pub(super) fn multiply(&self, a: usize, b: usize) -> usize {
        if a == 0 || b == 0 {
            return 0;
        }
        self.powers[(self.logarithms[a] + self.logarithms[b]) % self.powers.len()]
    }
}

#[cfg(feature = "command")]
impl Field {
    /// The vectors of one length are numbered in ascending order.
    pub(super) fn vector(&self, number: usize, len: usize) -> Vec<usize> {
        digits(number, self.size(), len)
    }

    pub(super) fn dot(&self, a: &[usize], b: &[usize]) -> usize {
        let products = a.iter().zip(b).map(|(&a, &b)| self.multiply(a, b));
        products.fold(0, |sum, product| self.add(sum, product))
    }

    /// `element` must not be 0.
    pub(super) fn inverse(&self, element: usize) -> usize {
        self.powers[(self.powers.len() - self.logarithms[element]) % self.powers.len()]
    }
}

/// The last `count` digits of `number`, the highest first.
pub(super) fn digits(number: usize, base: usize, count: usize) -> Vec<usize> {
    let places = (0..count as u32).rev();
    places
        .map(|place| number / base.pow(place) % base)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_the_powers_of_primes() {
        let sizes = [1, 4, 6, 8, 10, 14, 24, 26, 60].map(|size| Field::at_least(size).size());
        assert_eq!(sizes, [2, 4, 7, 8, 11, 16, 25, 27, 61]);
    }

    #[test]
    fn multiplying_distributes_over_adding() {
        for size in [2, 3, 4, 7, 8, 9, 16, 25, 27] {
            let field = Field::at_least(size);
            for number in 0..size.pow(3) {
                let [a, b, c] = [number % size, number / size % size, number / size / size];
                assert_eq!(
                    field.multiply(a, field.add(b, c)),
                    field.add(field.multiply(a, b), field.multiply(a, c)),
                    "{a} * ({b} + {c}) among {size}"
                );
            }
        }
    }
}
