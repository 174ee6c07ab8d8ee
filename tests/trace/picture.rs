//! Pictures, decoded and read with the key that comes with them.

use std::collections::HashMap;
use std::io::Cursor;

use super::state::run;
use super::{COPY, PAINT, RACE, RULE, Run, traced};

type Rgb = [u8; 3];

pub(super) fn pixels(run: &Run) -> Vec<Vec<Rgb>> {
    let mut decoder = png::Decoder::new(Cursor::new(&run.bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().expect(&run.err);
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let row = reader.next_frame(&mut bytes).unwrap().line_size;
    Vec::from_iter(bytes.chunks(row).map(|row| row.as_chunks().0.to_vec()))
}

pub(super) fn key(run: &Run) -> HashMap<Rgb, &str> {
    let lines = run.err.lines().filter_map(|line| line.strip_prefix("  #"));
    let entries = lines.map(|line| {
        let [_, colour @ ..] = u32::from_str_radix(&line[..6], 16).unwrap().to_be_bytes();
        (colour, line.rsplit(' ').next().unwrap())
    });
    entries.collect()
}

/// The value of each pixel.
fn values(run: &Run) -> Vec<Vec<&str>> {
    let key = key(run);
    let row = |row: &Vec<Rgb>| Vec::from_iter(row.iter().map(|colour| key[colour]));
    pixels(run).iter().map(row).collect()
}

/// What `paint.smau` has left in a cell of a string of this length.
fn painted(cell: usize, moment: usize, length: usize) -> &'static str {
    match cell <= moment.min(length) {
        true => ["0", "1", "2", "3", "4", "5", "6"][(cell - 1) % 7],
        false => "⊖",
    }
}

#[test]
fn a_row_is_what_a_pause_in_its_moment_prints() {
    let rule = format!("{RULE} row=00000100110000010000 rule=30 generations=40");
    let window = "--trace-cells 1..20 --trace-moments 20..59";
    let pictures = [
        "--kernel scalar",
        "--kernel planes --threads 2 --block-size 7",
    ]
    .map(|flags| traced(&format!("{rule} {window} {flags} --json"), "png"));
    assert_eq!(pictures[0].bytes, pictures[1].bytes);
    assert_eq!(pictures[0].out, run(&format!("{rule} --json")).out);
    let rows = values(&pictures[0]);
    assert_eq!(rows.len(), 40);
    assert_ne!(rows[0], rows[39]);
    for (row, moment) in rows.iter().zip(20..).step_by(3) {
        let paused = run(&format!("{rule} --until {moment} --print row.rv"));
        assert_eq!(row.join(" "), paused.out.trim_end(), "{moment}");
    }
}

#[test]
fn the_window_gives_the_size_and_a_large_one_is_sampled() {
    // The first, the last and the step of the cells, and of the moments.
    for (length, flags, cells, moments) in [
        (20, "", (1, 20, 1), (0, 21, 1)),
        (20, "--until 9", (1, 20, 1), (0, 9, 1)),
        (20, "--max-moments 9 --until 9", (1, 20, 1), (0, 9, 1)),
        (
            20,
            "--trace-cells 5..40 --trace-moments 7..9999999",
            (5, 40, 1),
            (7, 21, 1),
        ),
        (
            20,
            "--trace-cells 1..9000 --trace-moments 9",
            (1, 8998, 3),
            (9, 9, 1),
        ),
        (
            9000,
            "--trace-cells 1..4096 --trace-moments 4000",
            (1, 4096, 1),
            (4000, 4000, 1),
        ),
        (
            9000,
            "--trace-moments 8000..8001",
            (1, 8997, 4),
            (8000, 8001, 1),
        ),
        (
            9000,
            "--trace-cells 4090..4100 --trace-moments 1..4096",
            (4090, 4100, 1),
            (1, 4096, 1),
        ),
        (
            9000,
            "--trace-cells 5000..5009",
            (5000, 5009, 1),
            (0, 9000, 4),
        ),
    ] {
        let input = "a".repeat(length);
        let run = traced(
            &format!("{PAINT} x={input} --trace-registers colour {flags}"),
            "png",
        );
        let places = |(first, last, step)| (first..=last).step_by(step);
        let row = |moment| Vec::from_iter(places(cells).map(|it| painted(it, moment, length)));
        assert!(
            values(&run) == Vec::from_iter(places(moments).map(row)),
            "{flags}: {}",
            run.err
        );
        for (what, (first, last, _)) in [("cells", cells), ("moments", moments)] {
            assert!(
                run.err.contains(&format!("{what} {first} to {last}")),
                "{}",
                run.err
            );
        }
    }
}

#[test]
fn a_picture_widens_as_its_ray_grows() {
    let flags = "--cycle x=a --until 5000 --trace-moments 4000..4200 --trace-registers colour";
    let run = traced(&format!("{COPY} Text=abc --trace-rays Out"), "png");
    let rows = values(&run);
    assert_eq!(rows[0][..3], ["⊖"; 3]);
    assert_eq!(rows[rows.len() - 1][..3], ["a", "b", "c"]);

    let endless = format!("tests/trace/data/hold.hsi --smau tests/trace/data/paint.smau {flags}");
    let run = traced(&endless, "png");
    assert!(run.err.contains("in steps of 2 across"), "{}", run.err);
    for (row, moment) in values(&run).iter().zip(4000..) {
        let cells = (1..).step_by(2).take(row.len());
        assert!(
            cells
                .map(|it| painted(it, moment, usize::MAX))
                .eq(row.iter().copied())
        );
    }
}

#[test]
fn an_endless_string_shows_wherever_the_window_lies() {
    // Before the first message the ray has no cells, and after it only a few.
    let flags = "x=zz --cycle x=abc --trace-cells 1000000000002..1000000000005 --until 2";
    let run = traced(&format!("{PAINT} {flags}"), "png");
    assert_eq!(values(&run)[0], ["a", "b", "c", "a"]);
    assert!(values(&run).iter().all(|row| *row == values(&run)[0]));
    let far = traced(
        &format!("{PAINT} x=a --trace-cells 18446744073709551615"),
        "png",
    );
    assert_eq!(values(&far)[0], ["⊖"]);
}

#[test]
fn a_fault_ends_the_picture_and_an_empty_one_is_not_written() {
    let run = traced(RACE, "png");
    assert_eq!((run.status, pixels(&run).len()), (Some(1), 8));
    let run = traced(&format!("{PAINT} x=abc --trace-moments 50.."), "png");
    assert_eq!((run.status, run.bytes.len()), (Some(2), 0));
    assert!(
        run.err.contains("did not get through moment 50"),
        "{}",
        run.err
    );
}

#[cfg(unix)]
#[test]
fn the_picture_in_the_docs_is_what_its_command_draws() {
    let manual = include_str!("../../docs/traces.md");
    let (before, _) = manual.split_once("docs/images/rule.png").unwrap();
    let (_, arguments) = before.rsplit_once("mka run ").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rule.png");
    let mut shell = std::process::Command::new("sh");
    shell.current_dir(env!("CARGO_MANIFEST_DIR"));
    shell.args(["-c", &format!(r#""$0" run {arguments} "$1""#)]);
    let mut run = super::finish(shell.arg(env!("CARGO_BIN_EXE_mka")).arg(&path), &path);
    let drawn = pixels(&run);
    run.bytes = include_bytes!("../../docs/images/rule.png").to_vec();
    assert!(
        drawn == pixels(&run),
        "docs/images/rule.png is out of date: see docs/traces.md"
    );
}

fn linear(colour: Rgb) -> [f64; 3] {
    colour.map(|it| (f64::from(it) / 255.0).powf(2.2))
}

pub(super) fn luminance(colour: Rgb) -> f64 {
    let [red, green, blue] = linear(colour);
    0.2126 * red + 0.7152 * green + 0.0722 * blue
}

#[test]
fn eight_colours_stay_apart_for_each_kind_of_colour_blindness() {
    // Machado, Oliveira and Fernandes (2009): protanopia, deuteranopia and tritanopia.
    let sights = [
        [
            [0.152, 1.053, -0.205],
            [0.115, 0.786, 0.099],
            [-0.004, -0.048, 1.052],
        ],
        [
            [0.367, 0.861, -0.228],
            [0.280, 0.673, 0.047],
            [-0.012, 0.043, 0.969],
        ],
        [
            [1.256, -0.077, -0.179],
            [-0.078, 0.931, 0.148],
            [0.005, 0.691, 0.304],
        ],
    ];
    let run = traced(
        &format!("{PAINT} x=abcdefg --trace-registers colour"),
        "png",
    );
    let colours = Vec::from_iter(key(&run).into_keys());
    assert_eq!(colours.len(), 8);
    for sight in sights {
        let distance = |a: Rgb, b: Rgb| {
            let [a, b] = [a, b].map(|colour| {
                sight.map(|row| {
                    let light: f64 = row.iter().zip(linear(colour)).map(|(a, b)| a * b).sum();
                    255.0 * light.clamp(0.0, 1.0).powf(1.0 / 2.2)
                })
            });
            (a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>()).sqrt()
        };
        for (index, &colour) in colours.iter().enumerate() {
            for &other in &colours[..index] {
                assert!(distance(colour, other) > 30.0, "{colour:?} {other:?}");
            }
        }
    }
}

#[test]
fn many_values_lie_on_a_ramp_that_darkens_in_their_order() {
    let run = traced(
        &format!("{PAINT} x={} --until 0", String::from_iter('a'..='z')),
        "png",
    );
    let row = &pixels(&run)[0];
    assert_eq!(row.len(), 26);
    assert!(row.is_sorted_by(|&a, &b| luminance(a) > luminance(b)));
    assert_eq!((key(&run)[&row[0]], key(&run)[&row[25]]), ("a", "z"));
}
