//! Runs the binary in an empty folder, as a user would.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_polarsim");

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with copies of the files in one of the repository's.
    pub fn copy_of(path: &str) -> Self {
        let folder = Self::new();
        for file in repository(path).read_dir().unwrap().map(Result::unwrap) {
            fs::copy(file.path(), folder.0.path().join(file.file_name())).unwrap();
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command
            .current_dir(self.0.path())
            .env_remove("COLUMNS")
            .args(shlex::split(arguments).unwrap());
        command
    }

    /// A shell line, with `polarsim` on the path.
    pub fn shell(&self, line: &str) -> Output {
        let path = format!(
            "{}:{}",
            Path::new(BINARY).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        Command::new("sh")
            .args(["-c", line])
            .current_dir(self.0.path())
            .env("PATH", path)
            .env_remove("COLUMNS")
            .output()
            .unwrap()
    }

    /// stdout and stderr of a command that must exit with `status`.
    #[track_caller]
    pub fn exits(&self, status: i32, arguments: &str) -> (String, String) {
        let done = self.command(arguments).output().unwrap();
        let [stdout, stderr] =
            [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(
            done.status.code(),
            Some(status),
            "polarsim {arguments}\n{stdout}{stderr}"
        );
        (stdout, stderr)
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> String {
        self.exits(0, arguments).0
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --format json"))).unwrap()
    }

    /// The command must exit 2, print nothing on stdout, and say each of `parts`.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, parts: &[&str]) {
        let (stdout, stderr) = self.exits(2, arguments);
        assert!(
            stdout.is_empty() && parts.iter().all(|part| stderr.contains(part)),
            "polarsim {arguments}\nshould say {parts:?}:\n{stderr}"
        );
    }
}

/// One key of each object in a list.
pub fn column(list: &Value, key: &str) -> Vec<Value> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item[key].clone())
        .collect()
}
