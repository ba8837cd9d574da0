use std::path::{Path, PathBuf};

use sim::files::{Packing, SetContent, WordFormat, export_set, extension, write_file};
use sim::{CodeReport, Design, Error, Patterns, Result, tree_dot, tree_svg};

use crate::args::{Emit, Forms, Settings};
use crate::terminal;

// The values of `--content`. This is not `SetContent` itself, because sim does not depend on clap, and
// because AFF3CT's content is chosen by the file's extension.
#[derive(Clone, Copy, clap::ValueEnum)]
enum Content {
    FrozenMask,
    InformationMask,
    FrozenIndices,
    InformationIndices,
    MostReliableFirst,
    LeastReliableFirst,
}

/// Show a code and its nodes, export its frozen set, draw its pruned tree, or find new nodes
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  polarsim code nr-fast-ssc --export frozen.coe\n  polarsim code fig3-ssc --tree tree.svg\n  polarsim code nr-fast-ssc --patterns"
)]
pub struct Code {
    /// A RON file, or the name of a preset
    config: String,
    #[command(flatten)]
    settings: Settings,
    /// Draw the pruned tree with its edge weights, as .svg, .png, .pdf or .dot; may be repeated
    #[arg(long, value_name = "FILE")]
    tree: Vec<PathBuf>,
    /// Write the frozen set as .txt, .hex, .bin, .coe, .mif or .pc; may be repeated
    #[arg(long, value_name = "FILE")]
    export: Vec<PathBuf>,
    /// What the exported file lists [default: frozen-mask]
    #[arg(long, requires = "export")]
    content: Option<Content>,
    /// Whether exported indices count from 0 or 1
    #[arg(long, requires = "export", default_value_t = 0, value_name = "0|1")]
    first_index: u8,
    /// Export in bit-reversed order
    #[arg(long, requires = "export")]
    bit_reversed: bool,
    /// Mask bits in an exported word
    #[arg(long, requires = "export", value_name = "COUNT")]
    per_word: Option<u32>,
    /// A word's first bit is its highest
    #[arg(long, requires = "per_word")]
    msb_first: bool,
    /// List the masks that the scheduler still splits, by the cycles that a node for each would save
    #[arg(long, conflicts_with_all = ["tree", "export"])]
    patterns: bool,
    /// Rank the masks over each of these values of a field, as for `sweep`; may be repeated
    #[arg(long, requires = "patterns", value_name = "PATH=VALUES")]
    vary: Vec<String>,
    #[command(flatten)]
    emit: Emit,
}

fn draw_tree(design: &Design, path: &Path) -> Result<()> {
    match extension(path).as_str() {
        other if render::Picture::of(other).is_some() => {
            sim::files::write_picture(path, &tree_svg(design)?)
        }
        "dot" | "gv" => write_file(path, &tree_dot(design)?),
        _ => Err(Error::new("a tree is drawn as .svg, .png, .pdf or .dot")),
    }
}

impl Code {
    fn exported(&self, path: &Path, frozen: &[bool]) -> Result<String> {
        let content = self.content.map(|content| match content {
            Content::FrozenMask => SetContent::FrozenMask,
            Content::InformationMask => SetContent::InformationMask,
            Content::FrozenIndices => SetContent::FrozenIndices,
            Content::InformationIndices => SetContent::InformationIndices,
            Content::MostReliableFirst => SetContent::MostReliableFirst,
            Content::LeastReliableFirst => SetContent::LeastReliableFirst,
        });
        let (content, format) = match (extension(path).as_str(), content) {
            ("pc", None | Some(SetContent::MostReliableFirst)) => {
                (SetContent::Aff3ct, WordFormat::Text)
            }
            ("pc", _) => {
                return Err(Error::new(
                    "a .pc file lists the most reliable first; leave --content out",
                ));
            }
            (other, content) => (content.unwrap_or(SetContent::FrozenMask), other.parse()?),
        };
        let mut packing = Packing::default();
        packing.per_word = self.per_word;
        packing.msb_first = self.msb_first;
        packing.bit_reversed = self.bit_reversed;
        export_set(frozen, content, self.first_index, format, packing)
    }

    fn find_patterns(self) -> Result<()> {
        self.emit.offer(Forms::Table)?;
        if self.vary.is_empty() {
            let design = self.settings.design(&self.config)?;
            self.emit.prepare([], design.files())?;
            return self.emit.emit(&Patterns::new(&design)?);
        }
        let source = self.settings.source(&self.config)?;
        self.emit.prepare([], source.files())?;
        // The config may be valid only once the varied fields are set.
        if let Ok(design) = source.design() {
            terminal::warn(design.warnings());
        }
        self.emit.emit(&Patterns::over(source, &self.vary)?)
    }

    pub fn run(self) -> Result<()> {
        if self.patterns {
            return self.find_patterns();
        }
        let design = self.settings.design(&self.config)?;
        self.emit
            .prepare(self.tree.iter().chain(&self.export), design.files())?;
        for path in &self.export {
            let text = self.exported(path, &design.frozen()?);
            write_file(path, &text.map_err(|error| error.within(path.display()))?)?;
        }
        for path in &self.tree {
            draw_tree(&design, path).map_err(|error| error.within(path.display()))?;
        }
        self.emit.emit(&CodeReport::new(&design)?)
    }
}
