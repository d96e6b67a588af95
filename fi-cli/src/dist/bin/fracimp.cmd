@echo off
rem Runs Fracimp from an unpacked archive. It needs Java 17 or later.
rem JAVA_HOME chooses the Java. JAVA_OPTS comes last, so it overrides any option given here.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java.exe"
"%JAVA%" -XX:MaxRAMPercentage=70 -Dguice_bytecode_gen_option=DISABLED %JAVA_OPTS% -jar "%~dp0..\lib\fracimp.jar" %*
if %ERRORLEVEL% equ 9009 echo fracimp: no java was found; install Java 17 or later, or set JAVA_HOME 1>&2
exit /b %ERRORLEVEL%
