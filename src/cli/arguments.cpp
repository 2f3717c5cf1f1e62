#include "cli/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <cctype>
#include <map>
#include <set>

#include "cli/build_info.hpp"
#include "cli/duration.hpp"
#include "device/stack/compound.hpp"
#include "device/studies/keys.hpp"
#include "tables/text.hpp"

namespace wigner {
namespace {

constexpr const char* footer = R"(Run it alone, or under mpirun or srun:
  wigner new packet > deck.toml
  mpirun -n 4 wigner run deck.toml --set grid.x.cells=512

Words with one dash, such as -ksp_monitor, go to PETSc.
SIGUSR1, SIGTERM, Ctrl-C or a file named STOP in the output folder end a run with a checkpoint.
Environment: OMP_NUM_THREADS (threads per rank; default SLURM_CPUS_PER_TASK, or 1),
WIGNER_INSTRUCTION_SET (one of those that --version lists) and WIGNER_EXCHANGE=transpose (use
FFTW-MPI even where the ranks could share memory).
Exit status: 0 finished, or stopped with a checkpoint; 1 the run failed; 2 bad input.)";

const std::map<std::string, std::string>& starter_decks() {
  static const std::map<std::string, std::string> decks{
#include "starter_decks.inc"
  };
  return decks;
}

bool is_petsc_option(const std::string& word) {
  return word.size() > 2 && word[0] == '-' &&
         std::isalpha(static_cast<unsigned char>(word[1])) != 0;
}

/// Moves PETSc's options, with their values, out of the words.
std::vector<std::string> take_petsc_options(std::vector<std::string>& words) {
  static const std::set<std::string> with_value{"--output",    "-o",      "--set",   "--max-steps",
                                                "--wall-time", "--ranks", "--nodes", "--layout"};
  std::vector<std::string> own;
  std::vector<std::string> options;
  std::string previous;
  for (const std::string& word : words) {
    const bool is_value = !options.empty() && options.back() == previous &&
                          is_petsc_option(previous) && !word.starts_with("--") && word != "-o" &&
                          word != "-h" && !word.ends_with(".toml");
    ((is_petsc_option(word) && !with_value.contains(previous)) || is_value ? options : own)
        .push_back(word);
    previous = word;
  }
  words = own;
  return options;
}

/// Holds what CLI11 writes to while it parses.
std::string key_list(bool explains) {
  const KnownKeys known(program_keys());
  std::string text;
  for (const Key& key : known.list()) {
    text += explains ? fmt::format("{:<34} {}\n", key.path, key.meaning) : key.path + "\n";
  }
  return text;
}

std::string material_list(const std::string& name, const std::string& file) {
  MaterialTable table;
  if (!file.empty()) table.add_file(read_file(file, max_deck_bytes), file);
  return name.empty() ? Compound::describe_all(table) : Compound::describe(table, name);
}

class Parser {
 public:
  Parser() {
    app_.require_subcommand(0, 1)->footer(footer);
    app_.set_help_flag();
    app_.set_help_all_flag("-h,--help", "Print this help");
    app_.add_flag("--version", wants_version_, "Print the version and the libraries");
    add_deck_command(run_, true);
    run_->add_option("--max-steps", max_steps_, "Stop with a checkpoint after N more steps")
        ->type_name("N")
        ->check(CLI::NonNegativeNumber.description(""));
    add_deck_command(iv_, true);
    iv_->add_option("--max-steps", max_steps_, "Stop after N more biases")
        ->type_name("N")
        ->check(CLI::NonNegativeNumber.description(""));
    for (CLI::App* command : {ac_, spectrum_}) {
      add_deck_command(command, true);
      command->remove_option(command->get_option("--restart"));
    }
    add_deck_command(choose_, false);
    choose_
        ->add_option("-o,--output", folder_, "The deck to write [<name of the deck>.chosen.toml]")
        ->type_name("FILE");
    choose_->add_flag("--overwrite", overwrite_, "Replace that file");
    add_deck_command(check_, false);
    CLI::Option* ranks = check_->add_option("--ranks", ranks_, "Plan for N ranks, on any machine")
                             ->type_name("N")
                             ->check(CLI::Range(1, 1 << 24).description(""));
    check_->add_option("--nodes", nodes_, "Plan for those ranks on N nodes [one for 128 cores]")
        ->type_name("N")
        ->check(CLI::Range(1, 1 << 24).description(""))
        ->needs(ranks);
    for (CLI::App* command : {run_, check_}) {
      command
          ->add_option("--layout", result_.layout,
                       "Cut x into blocks: k (none), auto, or as in 4x2 [k]")
          ->type_name("L");
    }
    materials_->add_option("NAME", material_, "A compound, an alloy or a composition")
        ->type_name("");
    materials_->add_option("--file", materials_file_, "Add a file of your own to the table")
        ->type_name("FILE");
    keys_->add_flag("--explain", explains_, "Say what each key means");
    new_->add_option("KIND", kind_, "The kind of problem")
        ->required()
        ->check(CLI::IsMember(starter_decks()));
  }

  Arguments parse(std::vector<std::string> words) {
    result_.petsc_options = take_petsc_options(words);
    std::reverse(words.begin(), words.end());
    try {
      app_.parse(words);
    } catch (const CLI::Success&) {
      return print(app_.help("", CLI::AppFormatMode::All));
    } catch (const CLI::ParseError& error) {
      throw InputError(fmt::format("{}; see wigner --help", error.what()));
    }
    if (wants_version_) return print(build_info());
    if (new_->parsed()) return print(starter_decks().at(kind_));
    if (keys_->parsed()) return print(key_list(explains_));
    if (materials_->parsed()) return print(material_list(material_, materials_file_));
    if (app_.get_subcommands().empty()) {
      throw InputError(
          "give a command: run, iv, ac, spectrum, check, choose, new, keys or materials; see "
          "wigner "
          "--help");
    }
    return deck_command();
  }

 private:
  void add_deck_command(CLI::App* command, bool writes) {
    command->add_option("DECK", deck_, "The problem, as a TOML file")->required()->type_name("");
    command
        ->add_option("--set", result_.assignments,
                     "Set a dotted key to a TOML value; may be repeated")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    if (!writes) return;
    command
        ->add_option("-o,--output", folder_, "The folder for results [output/<name of the deck>]")
        ->type_name("DIR");
    CLI::Option* restart =
        command->add_flag("--restart", restart_, "Go on from where DIR's run stopped");
    command->add_flag("--overwrite", overwrite_, "Replace the results in DIR")->excludes(restart);
    command
        ->add_option("--wall-time", wall_time_, "Stop in time for T: 90s, 15m, 2h or [D-]HH:MM:SS")
        ->type_name("T");
    command->add_flag("--quiet", result_.options.quiet, "Print only warnings and errors");
  }

  Arguments print(std::string text) {
    result_.text = std::move(text);
    return result_;
  }

  Arguments deck_command() {
    using Command = Arguments::Command;
    const std::map<CLI::App*, Command> commands{
        {run_, Command::run},           {iv_, Command::iv},         {ac_, Command::ac},
        {spectrum_, Command::spectrum}, {choose_, Command::choose}, {check_, Command::check}};
    result_.command = commands.at(app_.get_subcommands().front());
    if (spectrum_->parsed()) result_.assignments.emplace_back("device.solver=coherent");
    result_.deck = deck_;
    RunOptions& options = result_.options;
    options.folder =
        folder_.empty() ? "output" / result_.deck.stem() : std::filesystem::path(folder_);
    if (choose_->parsed())
      result_.chosen_deck =
          folder_.empty() ? result_.deck.stem().string() + ".chosen.toml" : folder_;
    if (restart_) options.mode = OutputFolder::Mode::restart;
    if (overwrite_) options.mode = OutputFolder::Mode::overwrite;
    if (max_steps_ >= 0) options.max_steps = max_steps_;
    if (!wall_time_.empty()) options.wall_seconds = parse_duration(wall_time_);
    if (ranks_ > 0) result_.planned_ranks = ranks_;
    if (nodes_ > 0) result_.planned_nodes = nodes_;
    return result_;
  }

  CLI::App app_{"Solves the Wigner equation of quantum transport in 1, 2 or 3 space dimensions.",
                "wigner"};
  CLI::App* run_ = app_.add_subcommand("run", "Advance a deck's initial state in time");
  CLI::App* iv_ = app_.add_subcommand("iv", "Sweep the bias of a [device] deck, and write iv.csv");
  CLI::App* ac_ = app_.add_subcommand("ac", "Find the small-signal admittance of a [device] deck");
  CLI::App* spectrum_ =
      app_.add_subcommand("spectrum", "Find the transmission and resonances of a [device] deck");
  CLI::App* choose_ = app_.add_subcommand(
      "choose",
      "Run the pilots of a deck with accuracy.tolerance, and write the deck that they choose");
  CLI::App* check_ =
      app_.add_subcommand("check", "Check a deck; print its grid, memory and largest stable step");
  CLI::App* new_ = app_.add_subcommand("new", "Print a commented starter deck");
  CLI::App* keys_ = app_.add_subcommand("keys", "List the keys that a deck may have");
  CLI::App* materials_ =
      app_.add_subcommand("materials", "List the materials, with their figures and sources");
  Arguments result_;
  std::string deck_;
  std::string folder_;
  std::string wall_time_;
  std::string kind_;
  std::string material_;
  std::string materials_file_;
  Index max_steps_ = -1;
  int ranks_ = 0;
  int nodes_ = 0;
  bool explains_ = false;
  bool restart_ = false;
  bool overwrite_ = false;
  bool wants_version_ = false;
};

}  // namespace

Arguments parse_arguments(const std::vector<std::string>& words) { return Parser().parse(words); }

}  // namespace wigner
