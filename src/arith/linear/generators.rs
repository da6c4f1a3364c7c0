//! The double description method: from the constraints of a cone to its generators, and back.

use crate::arith::number::Int;
use crate::base::budget::{Budget, Stop, charge};
use smallvec::SmallVec;

pub(super) type Vector = Vec<Int>;

/// Read as generators, the sums of any multiples of `lines` and non-negative multiples of `rays`.
/// Read as constraints, `l·x = 0` for each of `lines` and `r·x >= 0` for each of `rays`.
#[derive(Default)]
pub(super) struct Cone {
    pub(super) lines: Vec<Vector>,
    pub(super) rays: Vec<Vector>,
}

/// The set of inequations that a ray satisfies with equality.
type Saturated = SmallVec<[u64; 2]>;

struct Ray {
    vector: Vector,
    saturated: Saturated,
}

fn dot(a: &Vector, b: &Vector) -> Int {
    charge(1 + a.len() as u64 / 4);
    a.iter().zip(b).filter(|(x, _)| !x.is_zero()).fold(Int::ZERO, |sum, (x, y)| sum + x * y)
}

/// `a*x - b*y`, reduced by its gcd.
fn mix(a: &Int, x: &Vector, b: &Int, y: &Vector) -> Vector {
    charge(4 + x.len() as u64);
    let mut vector: Vector = x.iter().zip(y).map(|(x, y)| a * x - b * y).collect();
    let gcd = vector.iter().fold(Int::ZERO, |gcd, value| gcd.gcd(value));
    if gcd > Int::ONE {
        vector.iter_mut().for_each(|value| *value = value.div_floor(&gcd));
    }
    vector
}

impl Cone {
    /// The minimal other description of the cone: Chernikova's algorithm.
    pub(super) fn dual(&self, size: usize, budget: &Budget) -> Result<Cone, Stop> {
        let unit = |i| (0..size).map(|j| Int::from(i64::from(i == j))).collect();
        let mut state = Chernikova {
            lines: (0..size).map(unit).collect(),
            rays: Vec::new(),
            seen: smallvec::smallvec![0; self.rays.len().div_ceil(64)],
            dimension: 0,
        };
        for equation in &self.lines {
            budget.poll()?;
            state.take_line(equation);
        }
        for (index, inequation) in self.rays.iter().enumerate() {
            budget.poll()?;
            state.add(index, inequation, budget)?;
        }
        Ok(Cone {
            lines: state.lines,
            rays: state.rays.into_iter().map(|ray| ray.vector).collect(),
        })
    }
}

struct Chernikova {
    lines: Vec<Vector>,
    rays: Vec<Ray>,
    /// The inequations added so far.
    seen: Saturated,
    /// How many lines have become rays.
    dimension: u32,
}

impl Chernikova {
    /// Removes a line that crosses the hyperplane, after sliding all else along it into the
    /// hyperplane. The line is returned pointing to the positive side.
    fn take_line(&mut self, normal: &Vector) -> Option<Vector> {
        let index = self.lines.iter().rposition(|line| !dot(normal, line).is_zero())?;
        let mut line = self.lines.remove(index);
        if dot(normal, &line).is_negative() {
            line.iter_mut().for_each(|value| *value = -&*value);
        }
        let height = dot(normal, &line);
        for vector in self.lines.iter_mut().chain(self.rays.iter_mut().map(|ray| &mut ray.vector)) {
            let own = dot(normal, vector);
            if !own.is_zero() {
                *vector = mix(&height, vector, &own, &line);
            }
        }
        Some(line)
    }

    fn add(&mut self, index: usize, normal: &Vector, budget: &Budget) -> Result<(), Stop> {
        if let Some(vector) = self.take_line(normal) {
            self.rays.push(Ray { vector, saturated: self.seen.clone() });
            self.dimension += 1;
        }
        let heights: Vec<Int> = self.rays.iter().map(|ray| dot(normal, &ray.vector)).collect();
        let crossings = self.crossings(&heights, budget)?;
        let old = std::mem::take(&mut self.rays).into_iter().zip(heights);
        for (mut ray, height) in old.chain(crossings.into_iter().map(|ray| (ray, Int::ZERO))) {
            ray.saturated[index / 64] |= u64::from(height.is_zero()) << (index % 64);
            if !height.is_negative() {
                self.rays.push(ray);
            }
        }
        self.seen[index / 64] |= 1 << (index % 64);
        Ok(())
    }

    /// Where the edges between adjacent rays cross the hyperplane.
    fn crossings(&self, heights: &[Int], budget: &Budget) -> Result<Vec<Ray>, Stop> {
        let mut found = Vec::new();
        let above: Vec<usize> = (0..heights.len()).filter(|i| heights[*i].is_positive()).collect();
        for j in (0..heights.len()).filter(|j| heights[*j].is_negative()) {
            for &i in &above {
                budget.poll()?;
                let (a, b) = (&self.rays[i], &self.rays[j]);
                let saturated: Saturated =
                    a.saturated.iter().zip(&b.saturated).map(|(x, y)| x & y).collect();
                if self.is_edge(&saturated) {
                    found.push(Ray {
                        vector: mix(&heights[i], &b.vector, &heights[j], &a.vector),
                        saturated,
                    });
                }
            }
        }
        Ok(found)
    }

    /// Whether the face where these inequations are tight has just two rays.
    fn is_edge(&self, face: &Saturated) -> bool {
        if face.iter().map(|word| word.count_ones()).sum::<u32>() + 2 < self.dimension {
            return false;
        }
        charge(self.rays.len() as u64 / 4);
        let lies_in = |ray: &&Ray| face.iter().zip(&ray.saturated).all(|(x, y)| x & !y == 0);
        self.rays.iter().filter(lies_in).nth(2).is_none()
    }
}
