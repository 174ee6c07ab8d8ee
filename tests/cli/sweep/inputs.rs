//! The sizes that a sweep runs, and the inputs that it makes.

use super::each;
use crate::Folder;

/// A fault's message quotes the string that is no number: here A, `/` and B.
const SHOW: &str = "x = A; x() = Const(/); x() = B; x = Next(x); .;";

fn sizes(folder: &Folder, flags: &str) -> Vec<u64> {
    let sweep = folder.json(&format!("sweep p.si --size N:number={flags}"), 0);
    let sizes = each(&sweep, "size").into_iter();
    sizes.map(|size| size.as_u64().unwrap()).collect()
}

#[test]
fn sizes_are_round_and_even_on_a_log_scale() {
    let folder = Folder::new().with("p.si", "Out = N; .;");
    for (flags, expected) in [
        (
            "10..10000 --points 7",
            &[10, 30, 100, 300, 1000, 3000, 10000][..],
        ),
        ("100..1600 --points 5", &[100, 200, 400, 800, 1600]),
        ("0..4", &[0, 1, 2, 3, 4]),
        ("7..=7", &[7]),
        ("10..35 --step 10", &[10, 20, 30]),
        ("50,5,10,5", &[5, 10, 50]),
    ] {
        assert_eq!(sizes(&folder, flags), expected);
    }
    for (from, to) in [
        (0, 16),
        (1, 20),
        (990, 1010),
        (0, u64::MAX),
        (u64::MAX - 99, u64::MAX),
    ] {
        let sizes = sizes(&folder, &format!("{from}..{to}"));
        assert_eq!((sizes.len(), sizes[0], sizes[15]), (16, from, to));
        assert!(sizes.is_sorted_by(|a, b| a < b), "{sizes:?}");
    }
}

/// What lies on A and B in each run.
fn made(declarations: &str, flags: &str) -> Vec<[String; 2]> {
    let folder = Folder::new().with("p.si", format!("{declarations}\n{SHOW}"));
    let sweep = folder.json(&format!("sweep p.si {flags}"), 1);
    let shown = each(&sweep, "error").into_iter().map(|error| {
        let quoted = error["message"]
            .as_str()
            .unwrap()
            .split('"')
            .nth(1)
            .unwrap();
        let (a, b) = quoted.split_once('/').unwrap();
        [a, b].map(str::to_owned)
    });
    shown.collect()
}

#[test]
fn a_number_is_the_size_and_a_text_has_that_length() {
    let declared = "//! input A: number";
    assert_eq!(
        made(declared, "--size A,B=12 --fill яb€"),
        [["21", "яb€яb€яb€яb€"]]
    );
    assert_eq!(
        made(declared, "--size A:text=2 --size B:number=2 --fill x"),
        [["xx", "2"]]
    );
    assert_eq!(
        made(declared, "--size B=0,2 A=12 --fill x"),
        [["21", ""], ["21", "xx"]]
    );
}

#[test]
fn random_texts_differ_by_ray_and_extend_one_another() {
    let [[short, _], [a, b]] = &made("", "--size A,B=5,16")[..] else {
        panic!("two sizes make two runs");
    };
    assert_eq!((short.len(), a.len(), b.len()), (5, 16, 16));
    assert!(a.starts_with(short) && a != b);
    assert!(a.bytes().all(|byte| byte.is_ascii_lowercase()));
    let [a, _] = &made("", "--size A,B=16 --alphabet 0я")[0];
    let counts = ['0', 'я'].map(|symbol| a.matches(symbol).count());
    assert!(counts[0] + counts[1] == 16 && !counts.contains(&0), "{a}");
}

#[test]
fn random_numbers_have_no_padding_zeros() {
    for (index, numbers) in made("", "--size A,B:digits=1..16").iter().enumerate() {
        for cells in numbers {
            assert!(cells.len() == index + 1 && !cells.ends_with('0'), "{cells}");
            assert!(cells.bytes().all(|byte| byte.is_ascii_digit()));
        }
    }
}

#[test]
fn an_input_too_long_for_the_rays_is_a_limit_of_its_own_run() {
    let folder = Folder::new().with_example("length");
    let sweep = folder.json(
        "sweep length.si --size Text=9,999999999 --max-cells 5000",
        0,
    );
    assert_eq!(each(&sweep, "status"), ["halted", "limit"]);
}
