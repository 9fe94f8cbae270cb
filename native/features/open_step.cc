// Runs a step on the calling thread, for a few rows: "openStep" prepares it once, and "runStep" gives it a block.
#include "parallel/source.h"

namespace blockfit {
namespace {

struct OpenStep final : Handle {
  explicit OpenStep(const Value& args)
      : input(parseSchema(args["input"])),
        output(parseSchema(args["output"])),
        step(Registered<StepFactory>::find(args["step"]["kind"].string())(args["step"], input, output)),
        apply(step->start()) {}

  Schema input;
  Schema output;
  std::unique_ptr<Step> step;
  Step::Function apply;
};

const Registered<Operation> kOpen("openStep", [](const Value& args, Job&) {
  return Value::handle(std::make_shared<OpenStep>(args));
});
const Registered<Operation> kRun("runStep", [](const Value& args, Job&) {
  const auto open = args["step"].handleAs<OpenStep>();
  return toValue(open->apply(parseBlock(args["block"], open->input)));
});

}  // namespace
}  // namespace blockfit
