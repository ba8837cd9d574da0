//! The manual is a test.
//!
//! In a `console` block each `$` line is run, and the lines under it must appear in its output, in
//! order. A `ron` block that opens with `// NAME.ron` is saved first. A line of an `sh` block must be
//! one that `.ci/run` runs. The blocks that need Python or a simulator are left to
//! `tests/python/test_manual.py`.

use crate::common::{Folder, repository};

fn read(path: &str) -> String {
    std::fs::read_to_string(repository(path)).unwrap()
}

fn pages() -> Vec<String> {
    let docs = repository("docs")
        .read_dir()
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    docs.filter(|name| name.ends_with(".md"))
        .chain(["README.md".into(), "CONTRIBUTING.md".into()])
        .collect()
}

fn session(folder: &Folder, page: &str, block: &str) {
    for step in format!("\n{block}").split("\n$ ").skip(1) {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let done = folder.shell(&command.replace("cargo run --release --", "polarsim"));
        let output = String::from_utf8([done.stdout, done.stderr].concat()).unwrap();
        assert_eq!(
            done.status.code(),
            command
                .split_once("# exits ")
                .map_or(Some(0), |(_, status)| status.parse().ok()),
            "{page}: {command}\n{output}"
        );
        let mut lines = output.lines();
        for line in shown
            .lines()
            .filter(|line| !matches!(line.trim(), "" | "..."))
        {
            assert!(
                lines.any(|printed| printed == line),
                "{page}: {command}\nshould print\n{line}\nbut prints\n{output}"
            );
        }
    }
}

#[test]
fn every_command_in_the_docs_runs_as_shown() {
    let python_tests = read("tests/python/test_manual.py");
    let mut pages = pages();
    pages.retain(|page| {
        !python_tests.contains(&format!("\"{}\"", page.trim_start_matches("docs/")))
    });
    std::thread::scope(|scope| {
        for page in &pages {
            scope.spawn(|| run_page(page));
        }
    });
}

fn run_page(page: &str) {
    let ci = read(".ci/run");
    let folder = Folder::copy_of("docs/example");
    for block in read(page).split("```").skip(1).step_by(2) {
        let (language, block) = block.split_once('\n').unwrap();
        match (
            language,
            block
                .lines()
                .next()
                .and_then(|line| line.strip_prefix("// ")),
        ) {
            ("console", _) => session(&folder, page, block),
            ("ron", Some(name)) => folder.write(name, block),
            ("sh", _) => block.lines().for_each(|line| {
                assert!(
                    ci.contains(line.split("  #").next().unwrap().trim()),
                    "{page}: CI does not run {line}"
                )
            }),
            _ => assert!(
                ["text", "verilog"].contains(&language),
                "{page}: a {language} block is not tested"
            ),
        }
    }
}

/// What a page's headings are called in links.
fn anchors(page: &std::path::Path) -> Vec<String> {
    let text = std::fs::read_to_string(page).unwrap();
    let headings = text.lines().filter(|line| line.starts_with('#'));
    let anchor = |heading: &str| {
        let is_kept = |c: &char| c.is_alphanumeric() || " -".contains(*c);
        let words: String = heading.chars().filter(is_kept).collect();
        words.trim().to_lowercase().replace(' ', "-")
    };
    headings.map(anchor).collect()
}

#[test]
fn every_link_leads_to_its_place_and_every_page_is_listed() {
    for page in pages() {
        for link in read(&page)
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let mut target = repository(&page);
            if !file.is_empty() {
                target.set_file_name(file);
            }
            assert!(target.exists(), "{page}: {link}");
            assert!(
                anchor.is_empty() || anchors(&target).contains(&anchor.into()),
                "{page}: {link}"
            );
        }
        assert!(
            page == "README.md" || read("README.md").contains(&format!("({page})")),
            "{page}"
        );
    }
}

#[test]
fn every_command_has_an_example_that_runs() {
    let overview = Folder::new().run("--help");
    let (groups, _) = overview.split_once("Options:").unwrap();
    let commands: Vec<&str> = groups
        .lines()
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .collect();
    assert!(commands.contains(&"check"));
    for command in commands {
        let folder = Folder::new();
        let help = folder.run(&format!("{command} --help"));
        let examples: Vec<_> = help
            .lines()
            .filter_map(|line| line.strip_prefix("  polarsim "))
            .collect();
        assert!(
            examples.iter().any(|example| example.starts_with(command)),
            "{command}"
        );
        examples
            .iter()
            .for_each(|example| assert!(!folder.run(example).contains('\x1b')));
    }
}

/// The parser lists what it knows when it meets what it does not, so the list cannot go stale.
#[test]
fn the_config_reference_has_every_field_and_choice() {
    let folder = Folder::new();
    let reference = read("docs/config.md");
    let sections = [
        "",
        "code.",
        "pe.",
        "memory.",
        "partial_sums.",
        "node_units.",
        "node_units.spc.",
        "controller.",
        "controller.f.",
        "frame.",
        "scheduler.",
        "list.",
        "crc_check.",
    ];
    let fields = [
        "code.construction=Nr",
        "code.construction=Threshold",
        "code.construction=Bhattacharyya",
        "code.construction=File",
        "llr=Fixed",
        "code.construction=Dci",
        "code.crc=Polynomial",
        "crc_check.retry=Adaptive",
        "crc_check.retry=Flip",
        "in_flight=Unrolled",
        "in_flight=Interleaved",
    ];
    let choices = [
        "code.construction=Q",
        "code.construction=Nr(link:Q)",
        "code.construction=Threshold(bound:Q)",
        "code.construction=File(content:Q)",
        "scheduler=Q",
        "scheduler.nodes=[(q:1)]",
        "scheduler.nodes=[(kind:Q)]",
        "scheduler.nodes=[(side:Q)]",
        "llr=Q",
        "llr=Fixed(overflow:Q)",
        "llr=Fixed(halve_g:Q)",
        "llr=Fixed(sign_magnitude:Q)",
        "llr=Fixed(sign_magnitude:Pes(Q))",
        "tie=Q",
        "traffic=Q",
        "code.crc=Q",
        "code.parity_checks=[(q:1)]",
        "list.sorter=Q",
        "list.slots=Q",
        "list.output_ties=Q",
        "crc_check.retry=Q",
        "memory.ports=Q",
        "memory.recompute=Q",
        "controller.decision=Q",
        "controller.after_last_bit=Q",
        "frame.unload=Q",
        "in_flight=Q",
        "in_flight=Interleaved(fills:Q)",
        "channel=Q",
        "channel=Awgn(Q)",
        "channel=Bec(Q)",
        "channel=Bsc(Q)",
    ];
    let probes = sections
        .map(|section| format!("{section}q=1"))
        .into_iter()
        .chain(fields.map(|variant| format!("{variant}(q:1)")))
        .chain(choices.map(String::from));
    for probe in probes {
        let error = folder.exits(2, &format!("latency fig3-p2 --set {probe}")).1;
        for name in error
            .split_once("The choices are: ")
            .expect(&probe)
            .1
            .trim()
            .split(", ")
        {
            let is_listed = |line: &str| {
                [format!("`{name}`"), format!("`{name}(")]
                    .iter()
                    .any(|form| line.contains(form))
            };
            assert!(
                reference
                    .lines()
                    .any(|line| line.starts_with('|') && is_listed(line)),
                "docs/config.md has no row with `{name}`"
            );
        }
    }
}

#[test]
fn each_named_scheduler_is_what_the_manual_writes_out() {
    let policy = |scheduler: &str| {
        let mut source = sim::Source::open("nr-sc").unwrap();
        source.set("scheduler", scheduler).unwrap();
        source
            .design()
            .unwrap()
            .architecture()
            .scheduler
            .policy()
            .unwrap()
    };
    let page = read("docs/comparing.md");
    let mut rows = 0;
    for row in page.lines().filter(|line| line.contains("| `Custom(")) {
        let cells: Vec<&str> = row.split('`').collect();
        assert_eq!(policy(cells[1]), policy(cells[3]), "{row}");
        rows += 1;
    }
    assert_eq!(rows, 5);
}
