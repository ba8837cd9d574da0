use std::io::Write;

use clap_complete::Shell;
use sim::Result;

use crate::terminal;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Bash,
    Zsh,
    Fish,
    Powershell,
    Man,
}

/// Print shell completions, or the man page
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polarsim generate bash")]
pub struct Generate {
    /// What to print
    kind: Kind,
}

fn completions(shell: Shell, mut command: clap::Command) -> Vec<u8> {
    let mut bytes = Vec::new();
    clap_complete::generate(shell, &mut command, "polarsim", &mut bytes);
    bytes
}

/// The man page. A single page covers all the commands.
fn man_page(mut command: clap::Command) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let page = clap_mangen::Man::new(command.clone());
    page.render_title(&mut bytes)?;
    page.render_name_section(&mut bytes)?;
    page.render_synopsis_section(&mut bytes)?;
    page.render_options_section(&mut bytes)?;
    page.render_extra_section(&mut bytes)?;
    command.build();
    for subcommand in command.get_subcommands_mut() {
        let name = subcommand.get_name().to_uppercase();
        if name == "HELP" {
            continue;
        }
        writeln!(bytes, ".SH \"POLARSIM {name}\"\n.nf")?;
        for line in subcommand.render_help().to_string().lines() {
            writeln!(bytes, "\\&{}", line.replace('\\', "\\e"))?;
        }
        writeln!(bytes, ".fi")?;
    }
    Ok(bytes)
}

impl Generate {
    pub fn run(self, command: clap::Command) -> Result<()> {
        let bytes = match self.kind {
            Kind::Bash => completions(Shell::Bash, command),
            Kind::Zsh => completions(Shell::Zsh, command),
            Kind::Fish => completions(Shell::Fish, command),
            Kind::Powershell => completions(Shell::PowerShell, command),
            Kind::Man => man_page(command)?,
        };
        terminal::print(&String::from_utf8_lossy(&bytes))
    }
}
