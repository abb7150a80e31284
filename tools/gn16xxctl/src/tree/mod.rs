// SPDX-License-Identifier: GPL-2.0

//! A devicetree: that of the running system, or one from a `.dtb` file.

mod blob;
mod directory;

pub use blob::MAGIC;

use crate::files::{file_name, read_up_to};
use anyhow::{Context, Result};
use std::{
    collections::BTreeMap,
    fmt, iter,
    path::{Path, PathBuf},
    sync::{Arc, LazyLock},
};

const SYSFS_ROOT: &str = "/sys/firmware/devicetree/base";

/// Linux on arm64 accepts 2 MiB, and a bootloader may have added padding.
pub const LARGEST: usize = 4 << 20;

/// No real name or path comes near this. It keeps a small file from filling the memory.
const LONGEST_NAME: usize = 512;

type Properties = BTreeMap<String, Vec<u8>>;

/// Each node by its path. In this order, a node is directly followed by all that are below it.
type Tree = BTreeMap<PathBuf, Properties>;

static RUNNING: LazyLock<Arc<Tree>> = LazyLock::new(read_running);

fn read_running() -> Arc<Tree> {
    Arc::new(directory::read(Path::new(SYSFS_ROOT)).unwrap_or_default())
}

fn path_in_tree(directory: &Path) -> PathBuf {
    Path::new("/").join(directory.strip_prefix(SYSFS_ROOT).unwrap_or(directory))
}

fn path_of_device(device: &Path) -> Option<PathBuf> {
    let directory = device.join("of_node").canonicalize().ok()?;
    Some(path_in_tree(&directory))
}

/// A place in a tree. If the tree has no node there, it has no properties and no children.
#[derive(Clone)]
pub struct Node {
    tree: Arc<Tree>,
    path: PathBuf,
}

impl Node {
    /// Returns the root of the running system's tree.
    pub fn running() -> Self {
        Self {
            tree: RUNNING.clone(),
            path: "/".into(),
        }
    }

    fn root_of(tree: Tree) -> Self {
        Self {
            tree: Arc::new(tree),
            path: "/".into(),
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
        directory::read(directory).map(Self::root_of)
    }

    /// Returns the node of a device in sysfs.
    pub fn of_device(device: &Path) -> Option<Self> {
        path_of_device(device).map(|path| Self::running().at(path))
    }

    /// The same from the tree as it is now, since an overlay may have changed it.
    pub fn of_device_now(device: &Path) -> Option<Self> {
        let path = path_of_device(device)?;
        let tree = read_running();
        Some(Self { tree, path })
    }

    /// Returns the node at `path`, which starts from this one unless it begins with a slash.
    pub fn at(&self, path: impl AsRef<Path>) -> Self {
        Self {
            tree: self.tree.clone(),
            path: self.path.join(path),
        }
    }

    pub fn exists(&self) -> bool {
        self.tree.contains_key(&self.path)
    }

    pub fn name(&self) -> String {
        file_name(&self.path)
    }

    pub fn parent(&self) -> Option<Self> {
        Some(self.at(self.path.parent()?))
    }

    pub fn contains(&self, other: &Self) -> bool {
        other.path.starts_with(&self.path)
    }

    /// Returns this node and all that are below it.
    pub fn subtree(&self) -> Vec<Self> {
        let from_here = self.tree.range(self.path.clone()..);
        from_here
            .map(|(path, _)| self.at(path))
            .take_while(|node| self.contains(node))
            .collect()
    }

    pub fn children(&self) -> Vec<Self> {
        let mut nodes = self.subtree();
        nodes.retain(|node| node.path.parent() == Some(&self.path));
        nodes
    }

    /// Returns the node of the same tree that has this phandle, the number by which properties
    /// refer to it.
    pub fn with_phandle(&self, phandle: u32) -> Option<Self> {
        let (path, _) = self.tree.iter().find(|(_, properties)| {
            let value = properties
                .get("phandle")
                .or(properties.get("linux,phandle"));
            value.is_some_and(|value| *value == phandle.to_be_bytes())
        })?;
        Some(self.at(path))
    }

    pub fn properties(&self) -> impl Iterator<Item = &str> {
        let properties = self.tree.get(&self.path).into_iter().flatten();
        properties.map(|(name, _)| name.as_str())
    }

    fn value(&self, name: &str) -> Option<&[u8]> {
        Some(self.tree.get(&self.path)?.get(name)?)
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

    pub fn number(&self, name: &str) -> Option<u32> {
        self.cells(name).first().copied()
    }

    /// Returns a property's strings, or none if it is missing.
    pub fn strings(&self, name: &str) -> Vec<String> {
        String::from_utf8_lossy(self.bytes(name))
            .split_terminator('\0')
            .map(String::from)
            .collect()
    }

    pub fn is_compatible(&self, name: &str) -> bool {
        self.strings("compatible").iter().any(|own| own == name)
    }

    pub fn is_enabled(&self) -> bool {
        self.strings("status")
            .iter()
            .all(|status| status == "okay" || status == "ok")
    }

    /// Whether the node and all its parents are enabled.
    pub fn is_active(&self) -> bool {
        iter::successors(Some(self.clone()), Self::parent).all(|node| node.is_enabled())
    }

    /// Returns the node whose path is in a property, as in `/aliases` and `/__symbols__`.
    pub fn follow(&self, name: &str) -> Option<Self> {
        Some(self.at(self.strings(name).first()?)).filter(Self::exists)
    }

    /// Returns the node of the same tree that has this label.
    pub fn with_label(&self, label: &str) -> Option<Self> {
        self.at("/__symbols__").follow(label)
    }

    /// Returns a label by which an overlay can refer to this node.
    pub fn label(&self) -> Option<String> {
        self.at("/__symbols__")
            .properties()
            .find(|label| self.with_label(label).as_ref() == Some(self))
            .map(String::from)
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.display().fmt(f)
    }
}
