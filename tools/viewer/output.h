// Prints text that may come from a file or hold a credential.
#pragma once

#include <string>

// The text with escapes for what could drive a terminal.
std::string printable(const std::string &text);

// An argument as a message may name it, without a credential.
std::string redacted(std::string path);

void complain(const std::string &message);

// Throws if anything that was printed has been lost.
void flush_output();
