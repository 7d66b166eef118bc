//! Which members of a workspace the flags select, by cargo's rules.

use cargo_metadata::semver::{Version, VersionReq};
use cargo_metadata::{Metadata, Package};

use super::flags::CargoFlags;
use super::paths::root;
use crate::error::{Error, Result};
use crate::text::{code, list};

/// The members that are selected, and the others.
pub(super) fn select(
    metadata: &Metadata,
    flags: &CargoFlags,
) -> Result<(Vec<Package>, Vec<Package>)> {
    let members = metadata.workspace_packages();
    let is_unknown = |spec: &&String| !members.iter().any(|package| names(spec, package));
    if let Some(spec) = flags.package.iter().find(is_unknown) {
        let name = |package: &&Package| match spec.contains(['@', ':']) {
            true => code(&format!("{}@{}", package.name, package.version)),
            false => code(&package.name),
        };
        return Err(Error::usage(format!(
            "the workspace has no package {}; it has {}",
            code(spec),
            list(members.iter().map(name), 10)
        )));
    }
    if !flags.exclude.is_empty() && !flags.workspace {
        return Err(Error::usage("`--exclude` needs `--workspace`"));
    }
    let is_selected = |package: &Package| match () {
        () if flags.workspace => !flags.exclude.iter().any(|spec| names(spec, package)),
        () if flags.package.is_empty() => metadata.workspace_default_members.contains(&package.id),
        () => flags.package.iter().any(|spec| names(spec, package)),
    };
    let (selected, others): (Vec<_>, Vec<_>) = members.into_iter().cloned().partition(is_selected);
    if selected.is_empty() {
        return Err(Error::usage("no package is selected; exclude fewer"));
    }
    Ok((selected, others))
}

/// Whether a glob or a package ID specification (see `cargo help pkgid`) names this member.
fn names(spec: &str, package: &Package) -> bool {
    let is_named = |text: &str| {
        let (name, version) = text.split_once(['@', ':']).unzip();
        glob::Pattern::new(name.unwrap_or(text)).is_ok_and(|name| name.matches(&package.name))
            && version.is_none_or(|version| has_version(package, version))
    };
    if !spec.contains("://") {
        return is_named(spec);
    }
    let (url, fragment) = split_url(spec);
    let is_here = url == split_url(&package.id.repr).0
        || url.strip_prefix("file://") == root(package).to_str();
    // Without a name of its own, a URL gives the name of its folder.
    let has_name_of_folder = url.rsplit('/').next() == Some(&package.name);
    is_here
        && fragment.map_or(has_name_of_folder, |fragment| {
            is_named(fragment) || has_name_of_folder && has_version(package, fragment)
        })
}

/// A URL without its kind, and what follows its `#`.
fn split_url(url: &str) -> (&str, Option<&str>) {
    let url = url.strip_prefix("path+").unwrap_or(url);
    let (place, fragment) = url.split_once('#').unzip();
    (place.unwrap_or(url).trim_end_matches('/'), fragment)
}

/// The version may be cut short, as in `1` or `1.2`.
fn has_version(package: &Package, version: &str) -> bool {
    let is_it = |wanted: VersionReq| wanted.matches(&package.version);
    match Version::parse(version) {
        Ok(whole) if !whole.build.is_empty() => whole == package.version,
        _ => format!("={version}").parse().is_ok_and(is_it),
    }
}
