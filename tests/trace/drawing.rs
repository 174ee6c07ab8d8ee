//! Drawings, read back as XML; and what can be said of a page without a browser.

use std::fs;
use std::path::Path;

use roxmltree::Document;

use super::{HOSTILE, MARKUP, PAINT, RACE, SHIFT, traced, traced_with_input};

/// The points of each straight stretch in the paths of this class.
fn strokes(drawing: &Document<'_>, class: &str) -> Vec<[f64; 4]> {
    let diagram = drawing
        .descendants()
        .find(|it| it.has_attribute("clip-path"));
    let paths = diagram
        .unwrap()
        .children()
        .filter(|it| it.attribute("class") == Some(class));
    let stretches = paths.flat_map(|path| path.attribute("d").unwrap().split('M').skip(1));
    let numbers = stretches.map(|it| Vec::from_iter(it.split(' ').map(|it| it.parse().unwrap())));
    numbers.map(|it| it.try_into().unwrap()).collect()
}

fn texts<'a>(drawing: &'a Document<'_>) -> Vec<&'a str> {
    let texts = drawing.descendants().filter(|it| it.has_tag_name("text"));
    texts.filter_map(|it| it.text()).collect()
}

#[test]
fn messages_are_joined_lines_whose_slope_is_their_speed() {
    let run = traced(&format!("{SHIFT} x=abc"), "svg");
    let drawing = Document::parse(&run.trace).unwrap();
    let (pushes, replies) = (strokes(&drawing, "line-a"), strokes(&drawing, "line-b"));
    assert_eq!((pushes.len(), replies.len()), (4, 4));
    assert!(pushes.windows(2).all(|pair| pair[0][2..] == pair[1][..2]));
    let slope = |[x1, y1, x2, y2]: [f64; 4]| (y2 - y1) / (x2 - x1);
    assert!(slope(pushes[1]) > 0.0);
    assert!((slope(pushes[1]) / slope(replies[1]) + 4.0).abs() < 0.05);
    for word in [
        "push",
        "last",
        "shadow channel",
        "Setmode SMAU;",
        "ray x",
        ">",
    ] {
        assert!(texts(&drawing).contains(&word), "{word}");
    }
}

#[test]
fn a_conflict_is_ringed_where_two_lit_paths_meet() {
    let run = traced(RACE, "svg");
    let drawing = Document::parse(&run.trace).unwrap();
    let ring = drawing.descendants().find(|it| it.has_tag_name("circle"));
    let ring: [f64; 2] =
        ["cx", "cy"].map(|it| ring.unwrap().attribute(it).unwrap().parse().unwrap());
    let lit = strokes(&drawing, "line-glow");
    assert_eq!(lit.len(), 2 * 8);
    assert_eq!(lit.iter().filter(|it| it[2..] == ring).count(), 2);
}

#[test]
fn text_stays_text() {
    let arguments = format!("{MARKUP} --file x=-");
    let run = traced_with_input(&arguments, HOSTILE, "svg");
    let drawing = Document::parse(&run.trace).unwrap();
    let string = "</script>\"'&\\n\\r\\0␣$\\\\u{ffff}\\u{202e}é";
    assert!(texts(&drawing).concat().contains(string));
    assert!(texts(&drawing).contains(&"<b>\"&</script> $end"));

    let page = traced_with_input(&arguments, HOSTILE, "html").trace;
    assert_eq!(page.matches("</script").count(), 2);
    for stray in ["<img", "<!--", "\0", "\u{202e}", "://"] {
        assert!(!page.contains(stray), "{stray:?}");
    }
}

#[test]
fn the_image_in_the_docs_is_what_its_command_draws() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let manual = fs::read_to_string(root.join("docs/traces.md")).unwrap();
    let (before, _) = manual.split_once("--trace docs/images/squad.svg").unwrap();
    let (_, arguments) = before.rsplit_once("mka run ").unwrap();
    let run = traced(&arguments.replace('\\', ""), "svg");
    let image = fs::read_to_string(root.join("docs/images/squad.svg")).unwrap();
    assert!(
        run.trace == image.replace("\r\n", "\n"),
        "docs/images/squad.svg is out of date: run the command in docs/traces.md"
    );
}

#[test]
fn a_cell_has_the_colour_that_the_key_gives_its_value_and_messages_can_be_hidden() {
    for (flag, lines) in [("", 10), ("--trace-hide-messages", 0)] {
        let arguments = format!("{PAINT} x=abcdefghi --trace-registers colour {flag}");
        let run = traced(&arguments, "svg");
        let drawing = Document::parse(&run.trace).unwrap();
        let value_of = |fill| {
            let mut patches =
                (drawing.root_element().children()).filter(|it| it.has_tag_name("path"));
            let patch = patches.find(|it| it.attribute("fill") == fill).unwrap();
            patch.prev_sibling_element().unwrap().text().unwrap()
        };
        let values = (drawing.descendants()).find(|it| it.attribute("id") == Some("values"));
        let mut cells = Vec::new();
        for path in values.unwrap().children().filter(|it| it.is_element()) {
            for shape in path.attribute("d").unwrap().split('M').skip(1) {
                let left: f64 = shape.split(' ').next().unwrap().parse().unwrap();
                cells.push((left, value_of(path.attribute("fill"))));
            }
        }
        cells.sort_by(|a, b| a.0.total_cmp(&b.0));
        let right = (0..9).map(|place| format!("colour = {}", place % 7));
        assert!(right.eq(cells.iter().map(|it| it.1)), "{cells:?}");
        let heads = drawing.descendants().filter(|it| it.has_tag_name("use"));
        // The key has one more.
        assert_eq!(heads.count().saturating_sub(1), lines);
        assert_eq!(texts(&drawing).contains(&"paint"), lines > 0);
    }
}
