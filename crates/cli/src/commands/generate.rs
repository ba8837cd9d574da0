use clap::CommandFactory;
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

impl Generate {
    pub fn run(self) -> Result<()> {
        let (mut command, mut bytes) = (crate::Cli::command(), Vec::new());
        if let Some(&shell) =
            [Shell::Bash, Shell::Zsh, Shell::Fish, Shell::PowerShell].get(self.kind as usize)
        {
            clap_complete::generate(shell, &mut command, "polarsim", &mut bytes);
        } else {
            // One page holds every command.
            let page = clap_mangen::Man::new(command.clone());
            page.render_title(&mut bytes)?;
            page.render_name_section(&mut bytes)?;
            page.render_synopsis_section(&mut bytes)?;
            page.render_options_section(&mut bytes)?;
            page.render_extra_section(&mut bytes)?;
            command.build();
            for sub in command
                .get_subcommands_mut()
                .filter(|sub| sub.get_name() != "help")
            {
                let help = sub.render_help().to_string().replace('\\', "\\e");
                let lines: String = help.lines().map(|line| format!("\\&{line}\n")).collect();
                bytes.extend(
                    format!(
                        ".SH \"POLARSIM {}\"\n.nf\n{lines}.fi\n",
                        sub.get_name().to_uppercase()
                    )
                    .bytes(),
                );
            }
        }
        terminal::print(&String::from_utf8_lossy(&bytes))
    }
}
