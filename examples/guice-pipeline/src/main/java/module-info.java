/** A program on the module path. On the class path it needs no such file. */
module org.example {
  requires io.fracimp.pipeline;
  requires io.fracimp.io;

  opens org.example to
      com.google.guice;
}
