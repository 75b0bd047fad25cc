use crate::common::gallery::{Ranking, semilinear};
use crate::common::seeded;
use crate::support::{indices, layers, list, multiplicities};
use polyrank::pde::{Axis, Grid};
use polyrank::{Model, Options, Polynomial, Variable};
use proptest::prelude::*;
use std::f64::consts::PI;

proptest! {
    #![proptest_config(seeded(8))]

    /// Chafee and Infante's count: a pair of solutions for each unstable mode of u = 0.
    #[test]
    fn every_branch_of_allen_cahn_is_found(modes in 1..9_usize, past in 0.1..0.9_f64, points in 150..500_usize, seed: u64) {
        let epsilon = ((modes as f64 + past) * PI).powi(-2);
        let found = list(&layers(epsilon, points), Options::new(30).seed(seed).certify(false));
        prop_assert_eq!(indices(&found), Vec::from_iter((0..=2 * modes).map(|rank| Some(rank / 2))));
    }

    /// With no symmetry to lean on, the indices must still add up to Brouwer's degree.
    #[test]
    fn indices_add_up_on_lopsided_rectangles(c in prop::array::uniform4(-1.0..1.0_f64), width in 1.0..1.6_f64, seed: u64) {
        let grid = Grid::rectangle(Axis::new(41, 0.0, width), Axis::new(33, 0.0, 1.0)).unwrap();
        let f = |p: polyrank::pde::Point| [c[0] * p.y, 55.0 + 10.0 * c[1] * p.x, 5.0 * c[2], -55.0 + 9.0 * c[3] * p.x * p.y];
        let found = list(&semilinear(grid, 1.0, Ranking::Energy, f), Options::new(60).seed(seed));
        let signs = found.into_iter().map(|solution| if solution.index().unwrap() % 2 == 0 { 1 } else { -1 });
        prop_assert!(found.solutions().len() >= 5 && signs.sum::<i32>() == 1, "{}", found);
    }

    /// Spins on a random graph. Each class must be an orbit of the signed permutations that keep the energy.
    #[test]
    fn multiplicities_are_the_orbits_that_brute_force_finds(couplings in prop::array::uniform10(-1..=1_i32)) {
        let pairs = || (0..5).flat_map(|i| (0..i).map(move |j| (i, j))).zip(couplings);
        let mut model = Model::new();
        let spins: Vec<Variable> = (0..5).map(|i| model.variable(format!("s{i}"))).collect();
        spins.iter().for_each(|&spin| model.equal(spin * spin, 1.0));
        model.minimize(pairs().map(|((i, j), c)| f64::from(c) * spins[i] * spins[j]).sum::<Polynomial>());
        let mut sizes = multiplicities(&list(&model.build().unwrap(), Options::new(40).up_to_symmetry(true)));

        let energy = |state: u32| pairs().map(|((i, j), c)| if (state >> i ^ state >> j) & 1 == 0 { c } else { -c }).sum::<i32>();
        let maps = (0..5_u32.pow(5)).map(|code| [0, 1, 2, 3, 4].map(|i| code / 5_u32.pow(i) % 5));
        let permutations = maps.filter(|map| map.iter().fold(0, |seen, i| seen | 1 << i) == 31);
        let image = |(map, flips): &([u32; 5], u32), state: u32| (0..5).map(|i| (state >> i & 1) << map[i]).sum::<u32>() ^ flips;
        let signed = permutations.flat_map(|map| (0..32).map(move |flips| (map, flips)));
        let group = Vec::from_iter(signed.filter(|g| (0..32).all(|state| energy(image(g, state)) == energy(state))));
        let least = Vec::from_iter((0..32).map(|state| group.iter().map(|g| image(g, state)).min()));
        let mut expected = Vec::from_iter((0..32).map(|first| least.iter().filter(|&&l| l == Some(first)).count()).filter(|&n| n > 0));
        sizes.sort_unstable();
        expected.sort_unstable();
        prop_assert_eq!(sizes, expected);
    }
}
