//! Pictures, as a user asks for them.

mod common;

use common::Folder;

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
