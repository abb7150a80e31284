// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl apply`: makes the bootloader add a panel, without ever leaving the board unable to boot.
//!
//! The overlays in the [`Store`] say what is wanted. Each run checks all of them against the board's
//! devicetree, and works out every file again from them.

mod change;
mod dtc;
mod overlay;
mod setup;
mod trial;

use crate::boot::{self, store::Store, Identity, Loader};
use anyhow::{bail, ensure, Context, Result};
use clap::{ArgGroup, Args};
use overlay::Overlay;
use panel_dt::tree::Node;
use setup::Setup;
use std::{
    fs::File,
    os::unix::fs::OpenOptionsExt,
    path::{Path, PathBuf},
};

/// Only root can open this, so nobody else can hold up an upgrade.
const LOCK: &str = "/run/gn16xx-apply.lock";

#[derive(Args)]
#[command(group(ArgGroup::new("action").required(true)))]
pub struct Request {
    /// The overlay, as a source or compiled, or - for the standard input
    #[arg(group = "action")]
    file: Option<PathBuf>,
    /// Take away all that this command has added
    #[arg(long, group = "action")]
    remove: bool,
    /// Fit the overlays to the devicetree of a new kernel. The package does this by itself
    #[arg(long, group = "action")]
    refresh: bool,
    /// Boot without the overlays, but keep them for the next --refresh
    #[arg(long, group = "action")]
    suspend: bool,
    /// The boot partition, such as that of an SD card in a PC, instead of /boot or /boot/firmware
    #[arg(long, value_name = "DIR")]
    boot: Option<PathBuf>,
    /// The board's compiled devicetree, instead of that of the running system
    #[arg(long, value_name = "FILE.dtb")]
    board: Option<PathBuf>,
    /// The file that the bootloader reads, such as uEnv.txt, if the boot partition has several
    #[arg(long, value_name = "FILE", requires = "file")]
    config: Option<PathBuf>,
}

/// Waits for any other run to end. A user who works on an SD card has no lock, and needs none.
fn lock() -> Option<File> {
    let mut options = File::options();
    let file = options.create(true).append(true).mode(0o600).open(LOCK);
    file.ok().filter(crate::locks::wait_for_all)
}

/// Returns the one bootloader that the board uses.
fn choose<'a>(
    all: &'a [Box<dyn Loader>],
    wanted: Option<&Path>,
    boot: &Path,
) -> Result<&'a dyn Loader> {
    let is_it = |loader: &&dyn Loader| match wanted {
        Some(name) => {
            loader
                .config()
                .path()
                .ends_with(name.canonicalize().unwrap_or(name.into()))
                || loader.config().path().ends_with(name)
        }
        None => loader.is_plausible(),
    };
    let found = Vec::from_iter(all.iter().map(AsRef::as_ref).filter(is_it));
    let paths = found
        .iter()
        .map(|l| l.config().path().display().to_string());
    match (&found[..], wanted) {
        ([only], _) => Ok(*only),
        ([], Some(name)) => bail!("{} has no {} that this command can change", boot.display(), name.display()),
        ([], None) => bail!(
            "{} has no config.txt, armbianEnv.txt, extlinux/extlinux.conf, uEnv.txt or flash-kernel's \
             boot.scr that a bootloader reads. Mount the boot partition and name it with --boot, or see \
             overlays.md for the steps by hand.",
            boot.display()
        ),
        _ => bail!(
            "it is not clear whether the board boots from {}. Name the right one with --config.",
            Vec::from_iter(paths).join(" or ")
        ),
    }
}

impl Request {
    fn perform(self, report: &mut String) -> Result<()> {
        let overlay = self.file.as_deref().map(Overlay::given).transpose()?;
        let boot = self.boot.as_deref().unwrap_or(Path::new(boot::OWN));
        let boot = &boot
            .canonicalize()
            .with_context(|| boot.display().to_string())?;
        let identity = Identity(match &self.board {
            Some(file) => Some(Node::from_file(file)?),
            None if boot.starts_with(boot::OWN) => Some(Node::running()).filter(Node::exists),
            None => None,
        });

        let _lock = lock();
        let all = boot::loaders(boot)?;
        let setup = |loader| Setup {
            loader,
            store: Store::beside(loader.config()),
            identity: &identity,
            board: self.board.as_deref(),
        };
        let mut in_use = Vec::from_iter(all.iter().map(|loader| setup(loader.as_ref())));
        in_use.retain(|setup| setup.is_in_use() || self.remove && setup.has_leftovers());

        if let Some(overlay) = overlay {
            let chosen = setup(choose(&all, self.config.as_deref(), boot)?);
            for other in in_use {
                let path = other.loader.config().path();
                ensure!(
                    path == chosen.loader.config().path(),
                    "there are panels in {} already. Run `gn16xxctl apply --remove` first.",
                    path.display()
                );
            }
            return chosen.apply(overlay, report);
        }
        let reason = "`gn16xxctl apply --suspend` was run, as it is when the package is removed";
        match self {
            Self { remove: true, .. } if in_use.is_empty() => {
                *report += "There is nothing to remove.\n";
                Ok(())
            }
            Self { remove: true, .. } => Setup::remove(&in_use, report),
            Self { refresh: true, .. } => in_use.iter().try_for_each(|setup| setup.refresh(report)),
            _ => in_use
                .iter()
                .try_for_each(|setup| setup.suspend(reason, report)),
        }
    }
}

pub fn run(request: Request) -> Result<()> {
    let mut report = String::new();
    let result = request.perform(&mut report);
    // What has changed is worth knowing after an error too.
    let printed = crate::print(report);
    result.and(printed)
}
