millwright::solver_program!(disassembly::Disassembly, disassembly::LineBalancing);
