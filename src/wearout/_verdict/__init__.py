"""The evidence behind a verdict, and its weighing. It needs no estimate and no words."""
