//! The vector kernel against the scalar reference and rapidfuzz.

use std::hint::black_box;
use std::time::Duration;

use anyhow::{Result, ensure};
use rapidfuzz::distance::levenshtein;
use tabdetect::{Costs, Metric, Pad};

pub fn compare(text: &str) -> Result<()> {
    let metric: Metric = Metric::new(Costs::load("paper")?, Pad::Trailing);
    let shapes: Vec<String> = text
        .lines()
        .map(|line| metric.costs().normalize(line))
        .collect();
    let shapes: Vec<&str> = shapes.iter().map(String::as_str).collect();
    let (mut vector, mut scalar): (Vec<u64>, Vec<u64>) = (Vec::new(), Vec::new());
    // rapidfuzz is fastest on bytes, so it gets bytes wherever that is exact.
    let is_ascii: Vec<bool> = shapes.iter().map(|shape| shape.is_ascii()).collect();
    let unit_cost = |at: usize| match is_ascii[at - 1] && is_ascii[at] {
        true => levenshtein::distance(shapes[at - 1].bytes(), shapes[at].bytes()),
        false => levenshtein::distance(shapes[at - 1].chars(), shapes[at].chars()),
    };
    let times: Vec<Duration> = super::race(&mut [
        &mut || vector = metric.between_neighbours(&shapes),
        &mut || {
            scalar = shapes
                .windows(2)
                .map(|pair| metric.distance(pair[0], pair[1]))
                .collect()
        },
        &mut || {
            black_box((1..shapes.len()).map(unit_cost).sum::<usize>());
        },
    ]);
    ensure!(vector == scalar, "the kernel and the reference disagree");
    println!(
        "Distances between {} adjacent shapes, paper costs, one thread",
        vector.len()
    );
    println!("  vector kernel     {:>9.1?}", times[0]);
    for (name, time) in ["scalar reference", "rapidfuzz, unit"]
        .into_iter()
        .zip(&times[1..])
    {
        println!(
            "  {name:<17} {time:>9.1?}   the kernel is {:.1} times as fast",
            time.div_duration_f64(times[0])
        );
    }
    Ok(())
}
