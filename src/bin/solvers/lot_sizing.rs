millwright::solver_program!(lot_sizing::LotSizing);
