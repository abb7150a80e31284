// SPDX-License-Identifier: GPL-2.0

//! A tree with its links worked out once, so that following one never means a search.

use super::{Nodes, Properties};
use std::{
    collections::{HashMap, HashSet},
    ffi::CStr,
    path::Path,
    sync::Arc,
};

pub struct Entry {
    pub path: Arc<Path>,
    pub properties: Properties,
    pub children: Vec<usize>,
    pub compatibles: HashSet<Vec<u8>>,
    /// The first name that `/__symbols__` has for the node.
    pub label: Option<String>,
}

#[derive(Default)]
pub struct Index {
    /// In this order, a node is directly followed by all that are below it.
    pub entries: Vec<Entry>,
    pub by_path: HashMap<Arc<Path>, usize>,
    pub by_phandle: HashMap<u32, usize>,
}

impl Index {
    pub fn of(nodes: Nodes) -> Self {
        let mut this = Self::default();
        for (path, properties) in nodes {
            this.add(path.into(), properties);
        }
        let symbols = this.by_path.get(Path::new("/__symbols__"));
        let symbols = symbols.map(|&n| this.entries[n].properties.clone());
        for (label, path) in symbols.unwrap_or_default() {
            if let Some(n) = this.named_by(&path) {
                this.entries[n].label.get_or_insert(label);
            }
        }
        this
    }

    /// Returns the node whose path is the value of a property.
    pub fn named_by(&self, value: &[u8]) -> Option<usize> {
        let path = CStr::from_bytes_until_nul(value).ok()?.to_str().ok()?;
        self.by_path.get(Path::new(path)).copied()
    }

    fn add(&mut self, path: Arc<Path>, properties: Properties) {
        let n = self.entries.len();
        if let Some(&parent) = path.parent().and_then(|path| self.by_path.get(path)) {
            self.entries[parent].children.push(n);
        }
        let phandle = properties
            .get("phandle")
            .or(properties.get("linux,phandle"));
        if let Some(bytes) = phandle.and_then(|value| value[..].try_into().ok()) {
            self.by_phandle
                .entry(u32::from_be_bytes(bytes))
                .or_insert(n);
        }
        let compatibles = properties.get("compatible").into_iter();
        let compatibles = compatibles.flat_map(|value| value.split(|&byte| byte == 0));
        self.by_path.insert(path.clone(), n);
        self.entries.push(Entry {
            compatibles: compatibles.map(Vec::from).collect(),
            path,
            properties,
            children: Vec::new(),
            label: None,
        });
    }
}
