millwright::solver_program!(buffers::Buffers);
