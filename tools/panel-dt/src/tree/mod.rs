// SPDX-License-Identifier: GPL-2.0

//! A devicetree: that of the running system, or one from a `.dtb` file.

mod blob;
mod directory;
mod index;
#[cfg(test)]
mod tests;

pub use blob::MAGIC;

use crate::files::{file_name, read_up_to};
use anyhow::{Context, Result};
use index::{Entry, Index};
use std::{
    cmp::Ordering,
    collections::BTreeMap,
    fmt, iter,
    path::{Path, PathBuf},
    sync::{Arc, LazyLock},
};

/// The unit tests must not depend on the machine's own tree.
const SYSFS_ROOT: &str = match cfg!(test) {
    true => "/nonexistent",
    false => "/sys/firmware/devicetree/base",
};

/// Linux on arm64 accepts 2 MiB, and a bootloader may have added padding.
pub const LARGEST: usize = 4 << 20;

/// No real name or path comes near this. It keeps a small file from filling the memory.
const LONGEST_NAME: usize = 512;

type Properties = BTreeMap<String, Vec<u8>>;

/// Each node by its path.
type Nodes = BTreeMap<PathBuf, Properties>;

static RUNNING: LazyLock<Node> = LazyLock::new(|| {
    let root = Node::from_directory(Path::new(SYSFS_ROOT));
    root.unwrap_or_else(|_| Node::root_of(Nodes::new()))
});

/// A place in a tree. If the tree has no node there, it has no properties and no children.
#[derive(Clone)]
pub struct Node {
    tree: Arc<Index>,
    path: Arc<Path>,
    /// Its position in the tree's entries.
    entry: Option<usize>,
}

impl Node {
    /// Returns the root of the running system's tree. That is thousands of files, which are read once.
    pub fn running() -> Self {
        RUNNING.clone()
    }

    fn root_of(nodes: Nodes) -> Self {
        let (tree, path) = (Arc::new(Index::of(nodes)), Path::new("/"));
        Self {
            entry: tree.by_path.get(path).copied(),
            path: path.into(),
            tree,
        }
    }

    /// Returns the root of the tree in a `.dtb` file, or in a directory.
    pub fn from_file(file: &Path) -> Result<Self> {
        let read = || match file.is_dir() {
            true => Self::from_directory(file),
            false => Self::from_blob(&read_up_to(file, LARGEST)?),
        };
        read().with_context(|| file.display().to_string())
    }

    /// The same for the contents of a `.dtb` file.
    pub fn from_blob(bytes: &[u8]) -> Result<Self> {
        blob::parse(bytes).map(Self::root_of)
    }

    /// The same for a directory such as `/proc/device-tree`.
    pub fn from_directory(directory: &Path) -> Result<Self> {
        directory::read(directory, |_| true).map(Self::root_of)
    }

    /// Returns the node of a device in sysfs, as part of the whole running tree.
    pub fn of_device(device: &Path) -> Option<Self> {
        let directory = device.join("of_node").canonicalize().ok()?;
        Some(Self::running().at(directory.strip_prefix(SYSFS_ROOT).ok()?))
    }

    /// Reads only some properties of that node and of those below it, as they are now. The node becomes
    /// the root of their tree.
    pub fn of_device_alone(device: &Path, properties: &[&str]) -> Result<Self> {
        directory::read(&device.join("of_node"), |name| properties.contains(&name))
            .map(Self::root_of)
    }

    /// Returns the node at `path`, which starts from this one unless it begins with a slash.
    pub fn at(&self, path: impl AsRef<Path>) -> Self {
        let path: Arc<Path> = self.path.join(path).into();
        Self {
            tree: self.tree.clone(),
            entry: self.tree.by_path.get(&path).copied(),
            path,
        }
    }

    fn nth(&self, entry: usize) -> Self {
        Self {
            tree: self.tree.clone(),
            path: self.tree.entries[entry].path.clone(),
            entry: Some(entry),
        }
    }

    fn entry(&self) -> Option<&Entry> {
        self.tree.entries.get(self.entry?)
    }

    pub fn exists(&self) -> bool {
        self.entry.is_some()
    }

    pub fn name(&self) -> String {
        file_name(&self.path)
    }

    pub fn parent(&self) -> Option<Self> {
        Some(self.at(self.path.parent()?))
    }

    /// Returns this node, its parent, and so on up to the root.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> {
        iter::successors(Some(self.clone()), Self::parent)
    }

    pub fn contains(&self, other: &Self) -> bool {
        other.path.starts_with(&self.path)
    }

    /// Returns this node and all that are below it.
    pub fn subtree(&self) -> Vec<Self> {
        let count = self.tree.entries.len();
        let from_here = (self.entry.unwrap_or(count)..count).map(|entry| self.nth(entry));
        from_here.take_while(|node| self.contains(node)).collect()
    }

    pub fn children(&self) -> Vec<Self> {
        let children = self.entry().into_iter().flat_map(|entry| &entry.children);
        children.map(|&entry| self.nth(entry)).collect()
    }

    /// Returns the node of the same tree that has this phandle, the number by which properties
    /// refer to it.
    pub fn with_phandle(&self, phandle: u32) -> Option<Self> {
        Some(self.nth(*self.tree.by_phandle.get(&phandle)?))
    }

    pub fn properties(&self) -> impl Iterator<Item = &str> {
        let names = self
            .entry()
            .into_iter()
            .flat_map(|entry| entry.properties.keys());
        names.map(String::as_str)
    }

    fn value(&self, name: &str) -> Option<&[u8]> {
        Some(self.entry()?.properties.get(name)?)
    }

    pub fn has(&self, name: &str) -> bool {
        self.value(name).is_some()
    }

    /// Returns a property's bytes, or none if it is missing.
    pub fn bytes(&self, name: &str) -> &[u8] {
        self.value(name).unwrap_or_default()
    }

    /// Returns a property's cells, or none if it is missing.
    pub fn cells(&self, name: &str) -> Vec<u32> {
        let cell = |bytes: &[u8]| bytes.try_into().ok().map(u32::from_be_bytes);
        self.bytes(name).chunks(4).filter_map(cell).collect()
    }

    /// Returns a property's first cell.
    pub fn number(&self, name: &str) -> Option<u32> {
        Some(u32::from_be_bytes(*self.bytes(name).first_chunk()?))
    }

    /// Returns a property's strings, or none if it is missing.
    pub fn strings(&self, name: &str) -> Vec<String> {
        String::from_utf8_lossy(self.bytes(name))
            .split_terminator('\0')
            .map(String::from)
            .collect()
    }

    pub fn is_compatible(&self, name: &str) -> bool {
        self.entry()
            .is_some_and(|entry| entry.compatibles.contains(name.as_bytes()))
    }

    pub fn is_enabled(&self) -> bool {
        self.value("status")
            .is_none_or(|status| status.starts_with(b"okay\0") || status.starts_with(b"ok\0"))
    }

    /// Whether the node and all its parents are enabled.
    pub fn is_active(&self) -> bool {
        self.ancestors().all(|node| node.is_enabled())
    }

    /// Returns the node whose path is in a property, as in `/aliases` and `/__symbols__`.
    pub fn follow(&self, name: &str) -> Option<Self> {
        Some(self.nth(self.tree.named_by(self.bytes(name))?))
    }

    /// Returns the node of the same tree that has this label.
    pub fn with_label(&self, label: &str) -> Option<Self> {
        self.at("/__symbols__").follow(label)
    }

    /// Returns a label by which an overlay can refer to this node.
    pub fn label(&self) -> Option<String> {
        self.entry()?.label.clone()
    }
}

/// Nodes compare by their paths, even if they are in different trees.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.path.cmp(&other.path)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl Eq for Node {}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.display().fmt(f)
    }
}
