millwright::solver_program!(batch::BatchSelection);
