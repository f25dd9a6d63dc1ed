//! A module imports only from those above it in docs/architecture.md.

use std::fs;
use std::path::{Path, PathBuf};

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| {
            if path.is_dir() {
                sources(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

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
    let modules = folders("src") - 1 + folders("src/model");
    assert_eq!(modules, order.len(), "every module is on the page");
    for (index, module) in order.iter().enumerate() {
        for path in sources(&root.join("src").join(module))
            .iter()
            .filter(|path| !path.ends_with("tests.rs"))
        {
            let text = fs::read_to_string(path).unwrap();
            let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            for lower in &order[index + 1..] {
                assert!(
                    !product.contains(&format!("crate::{}", lower.replace('/', "::"))),
                    "{} imports {lower}",
                    path.display()
                );
            }
        }
    }
}
