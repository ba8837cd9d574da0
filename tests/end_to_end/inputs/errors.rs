//! How an error shows its place.

use crate::common::Folder;

const CONFIG: &str = "(\n    code: (length: 8, construction: Nr(k: 4)),\n    pe: (count: 2),\n)";

/// The characters above the carets.
fn underlined(stderr: &str) -> String {
    let lines: Vec<&str> = stderr.lines().collect();
    let carets = lines.iter().position(|line| line.ends_with('^')).unwrap();
    let pairs = lines[carets - 1].chars().zip(lines[carets].chars());
    pairs
        .filter(|(_, mark)| *mark == '^')
        .map(|(character, _)| character)
        .collect()
}

#[test]
fn the_whole_of_what_is_wrong_in_a_config_is_underlined() {
    let folder = Folder::new();
    for (right, wrong) in [
        ("count", "cuont"),
        ("Nr", "Rn"),
        ("8", "1000"),
        ("4", "400"),
        ("2", "\"two\""),
    ] {
        folder.write("c.ron", CONFIG.replace(right, wrong));
        let (_, stderr) = folder.exits(2, "latency c.ron");
        assert_eq!(underlined(&stderr), wrong, "{stderr}");
    }
}

#[test]
fn so_is_an_expression_in_a_map() {
    let folder = Folder::copy_of("docs/example");
    folder.write(
        "m.ron",
        "(\n\tscope: \"tb.rtl.dut\",\n\tclock: \"clk\", decoding: \"state ==\",\n)",
    );
    let (_, stderr) = folder.exits(2, "check decoder.ron dump.vcd --map m.ron");
    assert!(stderr.starts_with("error: m.ron:3:26: "), "{stderr}");
    assert_eq!(underlined(&stderr), "\"state ==\"");
}

#[test]
fn colours_come_only_where_they_are_wanted() {
    let folder = Folder::new();
    folder.write("c.ron", CONFIG.replace("count", "cuont"));
    let stderr = |variables: &[&str]| {
        let mut command = folder.command("latency c.ron");
        command
            .env_clear()
            .envs(variables.iter().map(|name| (name, "1")));
        String::from_utf8(command.output().unwrap().stderr).unwrap()
    };
    let plain = stderr(&[]);
    assert!(!plain.contains('\x1b'));
    assert!(stderr(&["CLICOLOR_FORCE"]).contains("m^^^^^\x1b[0m"));
    assert_eq!(stderr(&["CLICOLOR_FORCE", "NO_COLOR"]), plain);
}
