fn main() -> std::process::ExitCode {
    weald::run_command_line()
}
