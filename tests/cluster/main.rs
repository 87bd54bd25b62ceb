//! Runs on a real slurmd and sshd, and on a disk that fills up. These need root: run them with `ci/cluster-test`.

#[path = "../common/mod.rs"]
mod common;
#[path = "../runs/scene.rs"]
mod scene;

mod disk;
mod slurm;
mod ssh;

/// A variable that `ci/cluster` sets.
fn setting(name: &str) -> String {
    std::env::var(name).unwrap_or_else(|_| panic!("{name} is not set: run these tests with ci/cluster-test"))
}

/// A scene, once it is certain that the cluster is our private one.
fn private_scene() -> scene::Scene {
    setting("CLUSTER_UNSHARED");
    scene::Scene::new()
}
