# quorate_jni.c finds this class and its members by name.
-keep class quorate.Native { *; }
