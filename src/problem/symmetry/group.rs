//! A small group of symmetries, with every element written out.

use super::{SignedPermutation, Symmetry};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The cube's symmetries with a change of sign are 96.
const MAX_ORDER: usize = 128;

/// Elements are known by their numbers, and 0 is the identity.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub(crate) generators: Vec<SignedPermutation>,
    pub(crate) elements: Vec<SignedPermutation>,
    /// For each element, the generators that make it, in the order applied.
    pub(crate) words: Vec<Vec<usize>>,
    /// For each element, that element followed by each generator.
    steps: Vec<Vec<usize>>,
}

impl Group {
    /// Takes each generator in turn that keeps the group small.
    pub(crate) fn new(symmetry: &Symmetry, unknowns: usize) -> Self {
        let all = Self::generated(symmetry.generators.clone(), unknowns);
        all.unwrap_or_else(|| {
            let trivial = Self::generated(Vec::new(), unknowns).expect("it has one element");
            symmetry.generators.iter().fold(trivial, |group, generator| {
                let more = group.generators.iter().chain([generator]).cloned().collect();
                let has_room = 2 * group.elements.len() <= MAX_ORDER;
                has_room.then(|| Self::generated(more, unknowns)).flatten().unwrap_or(group)
            })
        })
    }

    fn generated(generators: Vec<SignedPermutation>, unknowns: usize) -> Option<Self> {
        let mut elements = vec![SignedPermutation::identity(unknowns)];
        let (mut words, mut steps) = (vec![Vec::new()], Vec::new());
        let mut numbers = FxHashMap::from_iter([(elements[0].clone(), 0)]);
        while steps.len() < elements.len() {
            let (from, mut row) = (steps.len(), Vec::new());
            for (letter, generator) in generators.iter().enumerate() {
                row.push(*numbers.entry(generator.after(&elements[from])).or_insert_with_key(
                    |new| {
                        elements.push(new.clone());
                        words.push([&words[from][..], &[letter]].concat());
                        elements.len() - 1
                    },
                ));
                (elements.len() <= MAX_ORDER).then_some(())?;
            }
            steps.push(row);
        }
        Some(Self { generators, elements, words, steps })
    }

    pub(crate) fn order(&self) -> usize {
        self.elements.len()
    }

    /// `first`, and then `second`.
    pub(crate) fn product(&self, first: usize, second: usize) -> usize {
        self.words[second].iter().fold(first, |element, &letter| self.steps[element][letter])
    }

    /// The elements, ascending, of the subgroup that these generate.
    pub(crate) fn subgroup(&self, generators: &[usize]) -> Vec<usize> {
        let (mut members, mut open) = (BTreeSet::from([0]), vec![0]);
        while let Some(element) = open.pop() {
            let products = generators.iter().map(|&generator| self.product(element, generator));
            open.extend(products.filter(|&product| members.insert(product)));
        }
        members.into_iter().collect()
    }

    /// One element for each distinct image of a point that `stabiliser` fixes.
    pub(crate) fn transversal(&self, stabiliser: &[usize]) -> Vec<usize> {
        let is_least =
            |&element: &usize| stabiliser.iter().all(|&s| self.product(s, element) >= element);
        (0..self.order()).filter(is_least).collect()
    }
}
