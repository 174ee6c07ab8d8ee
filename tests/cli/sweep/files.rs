//! The CSV file and the plot.

use std::fs;

use roxmltree::{Document, Node};

use super::{UNLUCKY, each};
use crate::Folder;

fn texts<'a>(plot: &'a Document<'_>) -> impl Iterator<Item = (Node<'a, 'a>, &'a str)> {
    let nodes = plot.descendants().filter(|node| node.has_tag_name("text"));
    nodes.map(|node| (node, node.text().unwrap().trim()))
}

#[test]
fn the_csv_has_a_line_for_every_run() {
    let folder = Folder::new().with("p.si", UNLUCKY);
    let flags = "--size N=3..5 --max-commands 20 --engine machine --csv a.csv";
    let run = &folder.json(&format!("sweep p.si {flags}"), 0)["runs"][1];
    let (messages, moments) = (&run["messages"], run["instants"].as_f64().unwrap() / 16.0);
    let expected = format!(
        "size,commands,moments,messages,status,error\n\
         3,,,,fault,program\n4,7,{moments},{messages},halted,\n5,,,,limit,max-commands\n"
    );
    assert_eq!(folder.read("a.csv"), expected);
}

#[test]
fn the_dots_lie_where_the_axes_say() {
    let folder = Folder::new().with_example("reverse");
    let sweep = folder.json("sweep reverse.si --size Text=20..2000 --plot a.svg", 0);
    let svg = folder.read("a.svg");
    let plot = Document::parse(&svg).unwrap();
    let place = |node: Node<'_, '_>, name| node.attribute(name).unwrap().parse::<f64>().unwrap();
    // Labels are centred under the x axis, and end beside the y axis.
    let scale = |axis, anchor, labels: [&str; 2]| {
        let [hundred, thousand] = labels.map(|label| {
            let mut labels = texts(&plot).filter(|(_, text)| *text == label);
            let found = labels.find(|(node, _)| node.attribute("text-anchor") == Some(anchor));
            place(found.unwrap().0, axis)
        });
        move |value: f64| hundred + (value.log10() - 2.0) * (thousand - hundred)
    };
    let x = scale("x", "middle", ["100", "1,000"]);
    let y = scale("y", "end", ["10²", "10³"]);
    let dots = Vec::from_iter(
        plot.descendants()
            .filter(|node| node.has_tag_name("circle")),
    );
    assert_eq!(dots.len(), 32);
    for (key, unit) in [("commands", 1.0), ("instants", 16.0)] {
        for (size, cost) in each(&sweep, "size").into_iter().zip(each(&sweep, key)) {
            let (x, y) = (x(size.as_f64().unwrap()), y(cost.as_f64().unwrap() / unit));
            let is_near = |&dot| (place(dot, "cx") - x).hypot(place(dot, "cy") - y) < 5.0;
            assert!(dots.iter().any(is_near), "{key} at {size}");
        }
    }
}

#[cfg(unix)]
#[test]
fn any_sweep_has_a_plot_in_which_names_stay_text() {
    let name = "<b>&\u{1}я.si";
    let folder = Folder::new().with(name, UNLUCKY);
    for sizes in [
        "0",
        "3",
        "4",
        "0..7",
        "1..18446744073709551615",
        "6..200 --step 1",
    ] {
        folder.mka(&format!(
            "sweep {name} --max-commands 99 --plot a.svg --size N={sizes}"
        ));
        let svg = folder.read("a.svg");
        fs::remove_file(folder.0.path().join("a.svg")).unwrap();
        let plot = Document::parse(&svg).unwrap();
        assert!(texts(&plot).any(|(_, text)| text == "<b>&я.si"), "{svg}");
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    }
}
