// SPDX-License-Identifier: GPL-2.0

//! Failing allocations, finding leaks and measuring growth, on the checked kernel.

use crate::{log, read, sleep_ms, write};
use std::{
    collections::BTreeMap,
    fs::{self, File, OpenOptions},
    os::unix::fs::FileExt,
    path::PathBuf,
    sync::Once,
};

const KMEMLEAK: &str = "/sys/kernel/debug/kmemleak";

/// The slab caches of the checkers' own bookkeeping.
const CHECKERS: [&str; 3] = [
    "kmemleak_object",
    "kmemleak_scan_area",
    "debug_objects_cache",
];

fn slab_caches() -> impl Iterator<Item = PathBuf> {
    fs::read_dir("/sys/kernel/slab")
        .unwrap()
        .map(|cache| cache.unwrap().path())
}

fn prepare_failures() {
    for (file, value) in [
        ("ignore-gfp-wait", "N"),
        ("cache-filter", "Y"),
        ("verbose", "0"),
    ] {
        write(format!("/sys/kernel/debug/failslab/{file}"), value);
    }
    for cache in slab_caches().filter(|cache| !CHECKERS.iter().any(|name| cache.ends_with(name))) {
        write(cache.join("failslab"), "1");
    }
}

/// Runs `f` with its `nth` allocation failing. Returns `None` if it did not make that many.
pub fn failing<T>(nth: u32, f: impl FnOnce() -> T) -> Option<T> {
    static PREPARED: Once = Once::new();
    PREPARED.call_once(prepare_failures);
    let countdown = OpenOptions::new()
        .read(true)
        .write(true)
        .open("/proc/thread-self/fail-nth")
        .unwrap();

    let mut left = [0; 16];
    countdown.write_at(nth.to_string().as_bytes(), 0).unwrap();
    let result = f();
    countdown.read_at(&mut left, 0).unwrap();
    countdown.write_at(b"0", 0).unwrap();
    left.starts_with(b"0\n").then_some(result)
}

/// Returns kmemleak's report of each object that was lost since the last call.
pub fn leaks() -> Vec<String> {
    let batch = read("/sys/kernel/slab/kmalloc-64/sheaf_capacity");
    assert_eq!(batch.trim(), "0", "the allocator's batches hide leaks");

    // It reports an object that is five seconds old, and that two scans have found unchanged.
    write(KMEMLEAK, "scan");
    sleep_ms(5100);
    write(KMEMLEAK, "scan");
    let report = read(KMEMLEAK);
    write(KMEMLEAK, "clear");
    log::allow(&["new suspected memory leaks"]);
    report
        .split("unreferenced object")
        .skip(1)
        .map(String::from)
        .collect()
}

/// The objects in use in each slab cache, and the areas of vmalloc space.
pub struct Usage(BTreeMap<String, u64>);

impl Usage {
    /// Threads come and go by themselves, and take a few objects of many kinds with them.
    pub const NOISE: u64 = 25;

    pub fn now() -> Self {
        // Freed objects linger in RCU, in KASAN's quarantine and in the allocator's own lists. The
        // files stay open, since closing them would make more such objects.
        let open = |cache: PathBuf| File::create(cache.join("shrink")).unwrap();
        let shrinkers: Vec<File> = slab_caches().map(open).collect();
        for _ in 0..3 {
            // A pass frees only the leaves of the tree of cached paths, and spares the recent ones.
            for _ in 0..10 {
                write("/proc/sys/vm/drop_caches", "2");
            }
            sleep_ms(500);
            for shrinker in &shrinkers {
                shrinker.write_at(b"1", 0).unwrap();
            }
        }

        let parse = |line: &str| {
            let mut words = line.split_whitespace();
            Some((words.next()?.to_owned(), words.next()?.parse().ok()?))
        };
        let mut usage: BTreeMap<String, u64> =
            read("/proc/slabinfo").lines().filter_map(parse).collect();
        usage.retain(|name, _| !CHECKERS.contains(&name.as_str()));
        let mappings = read("/proc/vmallocinfo")
            .lines()
            .filter(|line| line.contains("pages="))
            .count();
        usage.insert("vmalloc".into(), mappings as u64);
        Self(usage)
    }

    pub fn growth_since(self, before: &Self) -> Vec<(String, u64)> {
        let more = |(name, now): (String, u64)| {
            Some((name.clone(), now.checked_sub(before.0[&name] + 1)? + 1))
        };
        self.0.into_iter().filter_map(more).collect()
    }
}
