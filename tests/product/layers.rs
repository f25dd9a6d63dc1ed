//! The structure of `src/`: imports run one way, and only `input` touches files and threads.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::source::{Source, product_sources};

/// What reaches the file system or starts a thread, spelled as [`Source::code`] spells it.
const HOST_CALLS: &[&str] = &[
    "fs ::",
    ":: fs",
    "File ::",
    "OpenOptions",
    "tempfile",
    "directories",
    "current_dir",
    "path :: absolute",
    ". exists ( )",
    ". try_exists ( )",
    ". is_file ( )",
    ". is_dir ( )",
    ". is_symlink ( )",
    ". metadata ( )",
    ". read_dir ( )",
    ". read_link ( )",
    ". canonicalize ( )",
    "thread ::",
    ":: thread",
    "TaskPool",
    "ComputeTaskPool",
    "AsyncComputeTaskPool",
    "IoTaskPool",
    "process :: Command",
];

/// The modules that may make such calls, each with its reason.
const NATIVE_MODULES: [(&str, &str); 6] = [
    (
        "app/explore/pages/recorder/desktop",
        "it starts the system's video player and file manager",
    ),
    ("input/storage/disk", "it is the native storage"),
    ("input/tasks", "it shares work among the cores"),
    ("input/tasks/background", "it runs jobs behind the window"),
    ("input/tasks/pool", "it starts the threads of both"),
    (
        "view/capture/ffmpeg",
        "another program needs real pipes and files",
    ),
];

#[test]
fn imports_follow_the_architecture_page() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let order: Vec<&str> = page
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.split_once("/` |"))
        .map(|(module, _)| module)
        .collect();
    let folders = |parent: &str| {
        let entries = fs::read_dir(root.join(parent)).unwrap();
        entries
            .filter(|entry| entry.as_ref().unwrap().path().is_dir())
            .count()
    };
    // `model` is listed by its parts, and `testing` is no part of the product.
    let modules = folders("src") - 2 + folders("src/model");
    assert_eq!(modules, order.len(), "every module is on the page");
    let layer = |module: &str| order.iter().position(|row| is_within(module, row));
    for source in product_sources() {
        for import in source.imports() {
            let is_upward = layer(&source.module)
                .zip(layer(&import))
                .is_none_or(|(own, other)| other <= own);
            assert!(is_upward, "{} imports {import}", source.module);
        }
    }
}

#[test]
fn no_files_of_a_folder_import_each_other_in_a_circle() {
    let sources = product_sources();
    let folders: BTreeSet<&str> = sources
        .iter()
        .filter_map(|source| Some(source.module.rsplit_once('/')?.0))
        .collect();
    assert!(folders.contains("model/environment/weather"));
    let circles: Vec<_> = folders
        .into_iter()
        .filter_map(|folder| Some((folder, circular(&sibling_imports(folder, &sources))?)))
        .collect();
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn a_circle_is_found_however_it_is_spelled() {
    let parent = "mod a; mod b; mod c; pub use a::{A, B as Alias}; pub use c::C; struct Shared(C);";
    for (b, c, expected) in [
        ("", "", None),
        (
            "// super::a\nconst S: &str = \"super::a\";",
            "use super::A;",
            None,
        ),
        ("use super::a::A;", "", Some("a -> b -> a")),
        ("use super::{c, Alias};", "", Some("a -> b -> a")),
        ("fn f() { crate::x::A::new(); }", "", Some("a -> b -> a")),
        (
            "use super::C;",
            "use crate::{x::a::A};",
            Some("a -> b -> c -> a"),
        ),
        ("", "use super::Shared;", Some("c -> mod.rs -> c")),
    ] {
        let files = [
            ("x", parent),
            ("x/a", "use super::b::B;"),
            ("x/b", b),
            ("x/c", c),
        ];
        let sources = files.map(|(module, text)| Source::new(module, text));
        let found = circular(&sibling_imports("x", &sources));
        assert_eq!(found.as_deref(), expected, "{b} {c}");
    }
}

#[test]
fn only_input_touches_files_and_threads() {
    let mut found = Vec::new();
    for source in product_sources() {
        let is_native = NATIVE_MODULES
            .iter()
            .any(|(module, _)| *module == source.module);
        // A group of imports hides its paths from the code, so they are spelled out as well.
        let paths = source.paths().into_iter().map(|path| path.join(" :: "));
        let code = format!(
            " {} {} ",
            source.code(),
            paths.collect::<Vec<_>>().join(" ; ")
        );
        let is_made = |call: &&&str| code.contains(&format!(" {call} "));
        let calls: Vec<_> = HOST_CALLS.iter().filter(is_made).collect();
        // An exception that is not needed would show that the search finds nothing.
        if calls.is_empty() == is_native {
            found.push(format!("{}: {calls:?}", source.module));
        }
    }
    assert!(
        found.is_empty(),
        "use input::storage and input::tasks: {found:#?}"
    );
}

fn is_within(module: &str, folder: &str) -> bool {
    module == folder || child_of(folder, module).is_some()
}

/// The segment of a path that comes after a folder.
fn child_of<'a>(folder: &str, path: &'a str) -> Option<&'a str> {
    path.strip_prefix(folder)?
        .strip_prefix('/')?
        .split('/')
        .next()
}

type Imports = BTreeMap<String, BTreeSet<String>>;

/// Which of a folder's files and subfolders use which. The folder's own code counts as `mod.rs`,
/// and a name that it only re-exports counts as the file that defines it.
fn sibling_imports(folder: &str, sources: &[Source]) -> Imports {
    const PARENT: &str = "mod.rs";
    let children: BTreeSet<&str> = sources
        .iter()
        .filter_map(|source| child_of(folder, &source.module))
        .collect();
    let parent = sources
        .iter()
        .find(|source| source.module == folder)
        .unwrap();
    let bound = parent.bound_names();
    let owner = |name: &str| match bound.get(name) {
        _ if children.contains(name) => Some(name.to_owned()),
        Some(origin) => children.get(origin.as_str()).map(ToString::to_string),
        None => Some(PARENT.to_owned()),
    };
    let mut imports = Imports::new();
    let used = parent
        .names_in_items()
        .into_iter()
        .filter_map(|name| owner(&name));
    imports.insert(PARENT.to_owned(), used.collect());
    for source in sources {
        if let Some(child) = child_of(folder, &source.module) {
            let paths = source.imports();
            let used = paths
                .iter()
                .filter_map(|path| owner(child_of(folder, path)?));
            imports.entry(child.to_owned()).or_default().extend(used);
        }
    }
    imports
}

/// The first circle, as `a -> b -> a`.
fn circular(imports: &Imports) -> Option<String> {
    fn visit<'a>(
        imports: &'a Imports,
        trail: &[&'a str],
        cleared: &mut BTreeSet<&'a str>,
    ) -> Option<String> {
        let file = trail[trail.len() - 1];
        for next in imports[file].iter().filter(|next| *next != file) {
            let longer = [trail, &[next]].concat();
            if let Some(start) = trail.iter().position(|earlier| earlier == next) {
                return Some(longer[start..].join(" -> "));
            }
            if !cleared.contains(next.as_str())
                && let Some(circle) = visit(imports, &longer, cleared)
            {
                return Some(circle);
            }
        }
        cleared.insert(file);
        None
    }
    let mut cleared = BTreeSet::new();
    imports
        .keys()
        .find_map(|file| visit(imports, &[file], &mut cleared))
}
