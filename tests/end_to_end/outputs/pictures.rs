//! Pictures, as a user asks for them.

use serde_json::Value;

use crate::common::Folder;

#[test]
fn every_picture_comes_as_png_and_pdf() {
    let folder = Folder::new();
    for command in [
        "run fig3-p2 --trace",
        "code fig3-ssc --tree",
        "code fig3-ssc -o",
        "compare fig3-p2 fig3-p1 -o",
        "sweep fig3-p2 --vary pe.count=1,2 -o",
        "ber fig3-p2 --ebn0 1,2 -o",
        "ber fig3-p2 --set list.size=2 --ebn0 1,2 --plot-cycles",
    ] {
        for (name, magic) in [("p.PNG", b"\x89PNG".as_slice()), ("p.pdf", b"%PDF-")] {
            folder.write(name, "old");
            folder.run(&format!("{command} {name}"));
            let file = std::fs::read(folder.path(name)).unwrap();
            assert!(
                file.starts_with(magic) && file.len() > 2000,
                "{command} {name}"
            );
        }
    }
}

#[test]
fn a_picture_that_cannot_be_made_is_refused_and_the_old_one_stays() {
    let folder = Folder::new();
    folder.write("old.png", "old");
    folder.refuses("latency fig3-p2 -o old.png", &["old.png", "no picture"]);
    folder.refuses(
        "compare fig3-p2 --set 'name=\"\u{e0fff}\"' -o old.png",
        &["old.png", "no font"],
    );
    assert_eq!(folder.read("old.png"), "old");
    folder.refuses("compare fig3-p2 --format png", &["a file named .png"]);
    folder.refuses("compare fig3-p2 -o p.jpg", &["p.jpg", ".pdf"]);
}

/// The settings in the key of a front, in order.
fn key(svg: &str) -> Vec<String> {
    let entry = |number| {
        let (_, rest) = svg.split_once(&format!(">{number}: "))?;
        rest.split('<').next().map(String::from)
    };
    (1..).map_while(entry).collect()
}

/// The settings of each point that no other beats in cycles and at `cost`, by trying every pair.
fn unbeaten(points: &[Value], cost: &str) -> Vec<String> {
    let place = |point: &Value| {
        ["/cycles", cost, "/pes"].map(|key| point.pointer(key).unwrap().as_f64().unwrap())
    };
    let beats = |a: [f64; 3], b: [f64; 3]| a[0] <= b[0] && a[1] <= b[1] && a < b;
    let mut front: Vec<&Value> = points
        .iter()
        .filter(|point| !points.iter().any(|other| beats(place(other), place(point))))
        .collect();
    front.sort_by_key(|point| point["cycles"].as_u64());
    let settings = |point: &Value| {
        let values = point["values"].as_object().unwrap().iter();
        let each: Vec<String> = values
            .map(|(path, value)| format!("{path}={}", value.as_str().unwrap()))
            .collect();
        each.join(", ")
    };
    front.into_iter().map(settings).collect()
}

#[test]
fn a_front_has_the_points_that_nothing_beats_also_after_a_merge() {
    let folder = Folder::new();
    let job = "sweep nr-scl8 --set code.length=64 --set code.construction.k=32 --set list.sort_cycles=[1,2,3,4] \
               --vary list.size=1,2,4 --vary pe.count=2,8,32,64 --vary 'memory.recompute=None,Top(1)' --ebn0 1";
    let result = folder.json(&format!("{job} --plot-memory m.svg --plot-fer f.svg"));
    let points = result["points"].as_array().unwrap();
    for (file, cost) in [("m.svg", "/memory_bits"), ("f.svg", "/error_rate/fer")] {
        let expected = unbeaten(points, cost);
        assert!(expected.len() > 1);
        assert_eq!(key(&folder.read(file)), expected);
    }
    folder.run(&format!("{job} --shard 1/2 -o 1.json"));
    folder.run(&format!("{job} --shard 2/2 -o 2.json"));
    folder.run("merge 1.json 2.json --plot-fer merged.svg");
    assert_eq!(folder.read("merged.svg"), folder.read("f.svg"));
}

#[test]
fn a_plot_that_the_result_lacks_is_refused() {
    let folder = Folder::new();
    let sweep = "sweep fig3-p2 --vary pe.count=1,2";
    folder.refuses(&format!("{sweep} --plot-fer f.svg"), &["--ebn0"]);
    folder.refuses(&format!("{sweep} --plot-memory m.csv"), &["m.csv", ".pdf"]);
    folder.refuses(
        &format!("{sweep} --plot-memory m.svg --shard 1/2"),
        &["merge"],
    );
    folder.run(&format!("{sweep} -o sweep.json"));
    folder.refuses("merge sweep.json --plot-fer f.svg", &["f.svg", "Eb/N0"]);
    folder.refuses("merge sweep.json --plot-cycles c.svg", &["c.svg", "`ber`"]);
    folder.run("ber fig3-p2 -o ber.json");
    folder.refuses("merge ber.json --plot-memory m.svg", &["`sweep`"]);
}
