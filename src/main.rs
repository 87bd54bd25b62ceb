fn main() -> std::process::ExitCode {
    singflow::main()
}
