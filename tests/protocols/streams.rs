//! The arrays that take a stream, against the textbook ways to the same results.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use mka::Inputs;

use crate::{
    assert_aborts, assert_halts_with, assert_number, load, most_cells_busy, rounds, run,
    run_on_both_kernels,
};

/// Pairs of texts: short ones, the first not empty, and at last a pair that spans several blocks.
fn pairs(symbols: &str) -> impl Iterator<Item = (String, String)> {
    let symbols = Vec::from_iter(symbols.chars());
    rounds::seeds(40).map(move |seed| {
        let mut random = Rng::with_seed(seed);
        let lengths = if seed == 39 {
            [600, 700]
        } else {
            [random.usize(1..12), random.usize(..30)]
        };
        let text = |length| {
            (0..length)
                .map(|_| random.choice(&symbols).unwrap())
                .collect()
        };
        lengths.map(text).into()
    })
}

fn two(a: &str, b: &str) -> Inputs {
    Inputs::new().text("a", a).text("b", b)
}

fn filter(weights: &str, signal: &str) -> (Inputs, String) {
    let samples = Vec::from_iter(signal.chars().map(u32::from));
    let sums = (1..=samples.len()).map(|end| {
        let pairs = weights.chars().zip(samples[..end].iter().rev());
        format!(
            "{} ",
            pairs
                .map(|(weight, sample)| u32::from(weight) * sample)
                .sum::<u32>()
        )
    });
    (
        Inputs::new()
            .text("weights", weights)
            .text("signal", signal),
        sums.collect(),
    )
}

#[test]
fn the_filter_convolves() {
    let program = load("filter");
    for (weights, signal) in pairs("\0\u{1}07a\u{80}þÿÿÿ") {
        let (inputs, sums) = filter(&weights, &signal);
        assert_halts_with(&run_on_both_kernels(&program, &inputs), "Out", &sums);
    }
    assert_aborts(run(&program, &filter("", "a").0), "no weights");
}

#[test]
fn a_signal_and_its_results_may_be_longer_than_a_register() {
    let (inputs, sums) = filter("ab", &"xÿz".repeat(25_000));
    let report = run(&load("filter"), &inputs);
    assert_halts_with(&report, "Out", &sums);
    assert!(report.instants / 16 < 75_010, "a sample a moment");
}

#[test]
fn the_edit_distance_is_levenshteins() {
    let program = load("distance");
    for (a, b) in pairs("abя") {
        for (a, b) in [(&a, &b), (&b, &a)] {
            assert_number(
                &run_on_both_kernels(&program, &two(a, b)),
                strsim::levenshtein(a, b),
            );
        }
    }
    assert_number(&run(&program, &two("kitten", "sitting")), 3);
}

#[test]
fn the_alignment_is_smith_and_watermans() {
    let program = load("align");
    for (a, b) in pairs("ACGT") {
        let mut table = vec![vec![0_i32; a.len() + 1]; b.len() + 1];
        for (i, y) in b.chars().enumerate() {
            for (j, x) in a.chars().enumerate() {
                let paired = table[i][j] + if x == y { 3 } else { -3 };
                let ways = [0, paired, table[i][j + 1] - 2, table[i + 1][j] - 2];
                table[i + 1][j + 1] = ways.into_iter().max().unwrap();
            }
        }
        let best = table.iter().flatten().max().unwrap();
        assert_number(&run_on_both_kernels(&program, &two(&a, &b)), best);
    }
    // The usual worked example, which aligns GTT-AC with GTTGAC.
    assert_number(&run(&program, &two("TGTTACGG", "GGTTGACTA")), 13);
}

#[test]
fn the_matcher_finds_what_a_regex_does() {
    let program = load("match");
    for (pattern, text) in pairs("aaab?") {
        let pattern = &pattern[..pattern.len() % 5 + 1 - usize::from(pattern.len() < 5)];
        let regex = regex::Regex::new(&format!("{}$", pattern.replace('?', "."))).unwrap();
        let ends = (1..=text.len()).map(|end| {
            if regex.is_match(&text[..end]) {
                '1'
            } else {
                '0'
            }
        });
        let inputs = Inputs::new().text("pattern", pattern).text("text", &text);
        assert_halts_with(
            &run_on_both_kernels(&program, &inputs),
            "Out",
            &String::from_iter(ends),
        );
    }
    assert_aborts(run(&program, &Inputs::new().text("text", "a")), "empty");
}

#[test]
fn the_queue_is_a_heap() {
    let program = load("queue");
    for (_, wishes) in pairs("0abcdefgя!---") {
        let (mut heap, mut orders, mut taken) = (BinaryHeap::new(), String::new(), String::new());
        for order in wishes.chars() {
            match order {
                '-' if heap.is_empty() => continue,
                '-' => taken.extend(heap.pop().map(|Reverse(least)| least)),
                _ => heap.push(Reverse(order)),
            }
            orders.push(order);
        }
        let report = run_on_both_kernels(&program, &Inputs::new().text("orders", orders));
        let left = heap.into_sorted_vec().into_iter().rev().map(|it| it.0);
        assert_halts_with(&report, "Out", &taken);
        assert_halts_with(&report, "queue", &String::from_iter(left));
    }
    assert_aborts(run(&program, &Inputs::new().text("orders", "a--")), "empty");
}

#[test]
fn all_cells_work_at_once() {
    let (a, b) = ("ACGT".repeat(15), "GATC".repeat(20));
    for (name, inputs) in [
        ("distance", two(&a, &b)),
        ("align", two(&a, &b)),
        ("filter", filter(&a, &b).0),
    ] {
        assert!(most_cells_busy(&load(name), &inputs) >= 60, "{name}");
    }
}
