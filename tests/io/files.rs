use crate::support::{model, scratch};
use polyrank::io::gams;
use polyrank::{Error, Problem};
use std::fs;

fn problem() -> Problem {
    gams::parse(&model("e1.. objvar =E= x*y;")).unwrap()
}

#[test]
fn writing_replaces_a_file_and_leaves_no_other() {
    let folder = scratch("replace");
    let path = folder.join("model.gms");
    fs::write(&path, "old ".repeat(1000)).unwrap();
    gams::write(&problem(), &path).unwrap();
    assert_eq!(gams::read(&path).unwrap(), problem());
    assert_eq!(fs::read_dir(folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn writing_keeps_a_link_and_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = scratch("link");
    let (file, link) = (folder.join("file"), folder.join("link"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o600)).unwrap();
    symlink(&file, &link).unwrap();
    gams::write(&problem(), &link).unwrap();
    assert!(link.is_symlink());
    assert_eq!(gams::read(&file).unwrap(), problem());
    assert_eq!(fs::metadata(file).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_failure_names_the_file() {
    let folder = scratch("failure");
    let missing = folder.join("no/model.gms");
    for path in [&missing, &folder] {
        for error in [gams::read(path).unwrap_err(), gams::write(&problem(), path).unwrap_err()] {
            assert!(matches!(error, Error::Io { path: named, .. } if named == *path));
        }
    }
    assert_eq!(fs::read_dir(folder).unwrap().count(), 0);
}

#[test]
fn a_huge_file_is_refused_unread() {
    let path = scratch("huge").join("model.gms");
    fs::File::create(&path).unwrap().set_len((1 << 30) + 1).unwrap();
    let error = gams::read(&path).unwrap_err();
    fs::remove_file(path).unwrap();
    assert!(error.to_string().contains("past the limit"), "{error}");
}
