//! Uniform grids in one and two dimensions.

use super::{Point, Wall};
use crate::{Error, PdeError, Polynomial, Result};
use std::ops::Range;

/// The most points that a grid may have.
const MAX_POINTS: usize = 1 << 21;

/// Equally spaced points along one direction. [`Grid`]'s constructors check it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    points: usize,
    start: f64,
    /// 1/h, which is a whole number on the usual grids, so that stencils are exact in floats.
    density: f64,
    periodic: bool,
}

impl Axis {
    /// The y-axis of a one-dimensional grid: one row of unit width, with no walls.
    const FLAT: Self = Self { points: 1, start: 0.0, density: 1.0, periodic: true };

    /// `points` points from a wall at `start` to a wall at `end`, both counted.
    pub fn new(points: usize, start: f64, end: f64) -> Self {
        Self { points, start, density: (points as f64 - 1.0) / (end - start), periodic: false }
    }

    /// `points` points on a circle with no walls: `end` is `start` again, and is not counted.
    pub fn periodic(points: usize, start: f64, end: f64) -> Self {
        Self { points, start, density: points as f64 / (end - start), periodic: true }
    }

    /// `points` points between two walls, from 0 with spacing 1/`density`.
    pub fn with_density(points: usize, density: f64) -> Self {
        Self { points, start: 0.0, density, periodic: false }
    }

    /// The number of points, walls included.
    pub fn points(&self) -> usize {
        self.points
    }

    /// The distance h between neighbours.
    pub fn spacing(&self) -> f64 {
        1.0 / self.density
    }

    /// 1/h.
    pub fn density(&self) -> f64 {
        self.density
    }

    /// The first coordinate.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The distance from wall to wall, or the period.
    pub fn length(&self) -> f64 {
        self.cells() as f64 / self.density
    }

    /// Whether the axis closes on itself.
    pub fn is_periodic(&self) -> bool {
        self.periodic
    }

    pub(crate) fn cells(&self) -> usize {
        self.points - usize::from(!self.periodic)
    }

    pub(crate) fn coordinate(&self, index: isize) -> f64 {
        self.start + index as f64 / self.density
    }

    /// The stored point that an index stands for, unless it lies past a wall.
    pub(super) fn wrap(&self, index: isize) -> Option<usize> {
        match usize::try_from(index) {
            Ok(index) if index < self.points => Some(index),
            _ => self.periodic.then(|| index.rem_euclid(self.points as isize) as usize),
        }
    }

    pub(super) fn interior(&self) -> Range<usize> {
        if self.periodic { 0..self.points } else { 1..self.points - 1 }
    }

    /// A point's weight in the trapezoidal rule.
    pub(super) fn weight(&self, index: isize) -> f64 {
        let inside = self.periodic || self.interior().contains(&(index as usize));
        if inside { self.spacing() } else { self.spacing() / 2.0 }
    }

    /// The two points around the one at `fraction` of the length, with their linear weights.
    fn bracket(&self, fraction: f64) -> [(isize, f64); 2] {
        let fraction = if self.periodic { fraction.rem_euclid(1.0) } else { fraction };
        let position = fraction.clamp(0.0, 1.0) * self.cells() as f64;
        let left = position.floor().min(self.cells() as f64 - 1.0);
        [(left as isize, left + 1.0 - position), (left as isize + 1, position - left)]
    }

    fn check(&self) -> Result<()> {
        if self.points < 3 {
            return Err(PdeError::TooFewPoints { points: self.points }.into());
        }
        let sound = self.start.is_finite() && self.density > 0.0;
        let met = sound && (self.density * self.density).is_normal();
        Error::require(met, "axis", "finite and of positive length")
    }
}

/// A uniform grid on an interval or a rectangle. Index i runs along x, and j along y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    x: Axis,
    y: Axis,
}

impl Grid {
    /// A one-dimensional grid.
    ///
    /// # Errors
    /// If the axis has under 3 points, over 2²¹, or no finite positive length.
    pub fn line(x: Axis) -> Result<Self> {
        x.check()?;
        Self { x, y: Axis::FLAT }.checked()
    }

    /// A two-dimensional grid.
    ///
    /// # Errors
    /// As for [`line`](Self::line).
    pub fn rectangle(x: Axis, y: Axis) -> Result<Self> {
        x.check().and(y.check())?;
        Self { x, y }.checked()
    }

    /// `points` points on [0, 1], walls included.
    ///
    /// # Errors
    /// As for [`line`](Self::line).
    pub fn unit_interval(points: usize) -> Result<Self> {
        Self::line(Axis::new(points, 0.0, 1.0))
    }

    /// `nx` by `ny` points on [0, 1]², walls included.
    ///
    /// # Errors
    /// As for [`line`](Self::line).
    pub fn unit_square(nx: usize, ny: usize) -> Result<Self> {
        Self::rectangle(Axis::new(nx, 0.0, 1.0), Axis::new(ny, 0.0, 1.0))
    }

    fn checked(self) -> Result<Self> {
        let count = (self.x.points as u64).saturating_mul(self.y.points as u64);
        Error::check_size("the number of grid points", count, MAX_POINTS as u64)?;
        Ok(self)
    }

    /// The x-axis.
    pub fn x(&self) -> &Axis {
        &self.x
    }

    /// The y-axis. In one dimension it is a single periodic point, so y-derivatives vanish.
    pub fn y(&self) -> &Axis {
        &self.y
    }

    /// 1 or 2.
    pub fn dimension(&self) -> usize {
        if self.y.points == 1 { 1 } else { 2 }
    }

    /// The point with these indices. Reading a field there is a mistake if it lies past a wall.
    pub fn point(&self, i: isize, j: isize) -> Point {
        Point { i, j, x: self.x.coordinate(i), y: self.y.coordinate(j), grid: *self }
    }

    /// Every point, walls included, with i running fastest.
    pub fn points(&self) -> impl Iterator<Item = Point> + use<> {
        self.block(0..self.x.points, 0..self.y.points)
    }

    /// The points off the walls, with i running fastest. A field has an unknown at each.
    pub fn interior(&self) -> impl Iterator<Item = Point> + use<> {
        self.block(self.x.interior(), self.y.interior())
    }

    /// The integral over the whole domain, by the trapezoidal rule.
    pub fn integrate<P: Into<Polynomial>>(&self, integrand: impl Fn(Point) -> P) -> Polynomial {
        let weighted = |p: Point| match integrand(p).into() {
            value if value.names_functions() => value * p.weight(),
            value => value.scaled(&p.weight()),
        };
        self.points().map(weighted).sum()
    }

    /// The points of a wall, corners included; none if the grid has no such wall.
    pub fn wall(&self, wall: Wall) -> impl Iterator<Item = Point> + use<> {
        let (nx, ny) = (self.x.points, self.y.points);
        match wall {
            _ if self.across(wall).periodic => self.block(0..0, 0..0),
            Wall::Left => self.block(0..1, 0..ny),
            Wall::Right => self.block(nx - 1..nx, 0..ny),
            Wall::Bottom => self.block(0..nx, 0..1),
            Wall::Top => self.block(0..nx, ny - 1..ny),
        }
    }

    /// The axis that ends at a wall.
    pub(super) fn across(&self, wall: Wall) -> &Axis {
        match wall {
            Wall::Left | Wall::Right => &self.x,
            Wall::Bottom | Wall::Top => &self.y,
        }
    }

    /// The position of a point in [`points`](Self::points), unless it lies past a wall.
    pub(super) fn position(&self, i: isize, j: isize) -> Option<usize> {
        Some(self.y.wrap(j)? * self.x.points + self.x.wrap(i)?)
    }

    /// The points and weights of bilinear interpolation at given fractions of width and height.
    pub(super) fn bilinear(&self, [s, t]: [f64; 2]) -> impl Iterator<Item = (Point, f64)> {
        let (columns, rows) = (self.x.bracket(s), self.y.bracket(t));
        rows.into_iter()
            .flat_map(move |(j, b)| columns.map(|(i, a)| (self.point(i, j), a * b)))
            .filter(|&(_, weight)| weight != 0.0)
    }

    fn block(
        &self,
        columns: Range<usize>,
        rows: Range<usize>,
    ) -> impl Iterator<Item = Point> + use<> {
        let grid = *self;
        rows.flat_map(move |j| columns.clone().map(move |i| grid.point(i as isize, j as isize)))
    }
}
