//! The first page of `--help`, with the commands grouped by job. clap has no headings for subcommands.

use clap::Command;
use clap::builder::Styles;

const JOBS: [(&str, &[&str]); 5] = [
    (
        "Describe a decoder",
        &["init", "presets", "code", "latency", "run", "trace"],
    ),
    ("Compare designs", &["compare", "sweep", "size"]),
    (
        "Validate RTL",
        &["vectors", "encode", "signals", "fit", "check"],
    ),
    ("Measure error rates", &["ber", "slurm", "merge"]),
    ("Set up", &["generate"]),
];

pub fn grouped(command: Command) -> Command {
    let styles = Styles::default();
    let heading = styles.get_header();
    let literal = styles.get_literal();
    let mut template = String::from("{about}\n\n{usage-heading} {usage}\n\n");
    for (job, names) in JOBS {
        template += &format!("{heading}{job}:{heading:#}\n");
        for name in names {
            let about = command.find_subcommand(name).and_then(Command::get_about);
            let about = about.map(ToString::to_string).unwrap_or_default();
            template += &format!("  {literal}{name:<8}{literal:#}  {about}\n");
        }
        template += "\n";
    }
    template += &format!("{heading}Options:{heading:#}\n{{options}}{{after-help}}");
    command.help_template(template)
}

#[test]
fn each_command_is_in_one_group() {
    use clap::CommandFactory;
    let command = crate::Cli::command();
    let mut all: Vec<&str> = command.get_subcommands().map(Command::get_name).collect();
    let mut listed = JOBS.map(|(_, names)| names).concat();
    all.sort_unstable();
    listed.sort_unstable();
    assert_eq!(listed, all);
}
